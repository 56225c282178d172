#!/bin/sh
# Fails if compiled code calls a mathematical function whose last bits differ between C libraries.
# Those that IEEE 754 defines exactly, such as sqrt, round, fmod and frexp, are allowed.
#
# Usage: no_libm.sh NM ARCHIVE_OR_OBJECT...
set -eu
nm=$1
shift

real='a?(sin|cos|tan)h?|(sin|cos|tan)pi|sincos|atan2|exp(2|10|m1)?|log(2|10|1p)?|pow(10)?|cbrt|hypot'
real="$real|erfc?|[lt]?gamma|[jy][01n]|fma" # some libraries round fma twice
complex='c(a?(sin|cos|tan)h?|exp|log|log10|pow|sqrt|abs|arg)'
helpers='__(mul|div)[sdxt]c3|__powi[sdxt]f2'
inexact=" U ((__|_ZGV.*_)?($real|$complex)[fl]?(_r|_finite)?|$helpers)\$"

# These only draw and print: plots and tables, their limits and theory curves, and the estimate of the
# time left.
for_display='libws_(report|waveform_limits)\.a:|_models_link\.a:(theory|closed_form)\.c|_service\.a:time_left\.c'

calls=$("$nm" -A -u "$@" | grep -E "$inexact" || true)
if ! printf '%s\n' "$calls" | grep -q 'closed_form.* U pow$'; then
    echo "The symbols were not read as expected, since the theory curves do call pow."
    exit 1
fi
if printf '%s\n' "$calls" | grep -vE "$for_display"; then
    echo 'These could reach a result. Use common/exact_math.h.'
    exit 1
fi
