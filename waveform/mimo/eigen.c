// Jacobi's method: each step turns one pair of rows and columns so that their common entry is zero.
#include "waveform/mimo/eigen.h"

#include <math.h>
#include <stdbool.h>

enum { MAX_SWEEPS = 30 };

// Entries below this share of the trace count as zero.
static const double NEGLIGIBLE = 1e-11;

// Replaces rows p and q by (c p - s q) and (conj(s) p + c q).
static void rotate_rows(ws_square_t m, size_t p, size_t q, double c, double s_re, double s_im) {
    for (size_t i = p * m.size, j = q * m.size; i < (p + 1) * m.size; i++, j++) {
        const double p_re = m.re[i], q_re = m.re[j];
        m.re[i] = c * p_re - s_re * q_re;
        m.re[j] = s_re * p_re + c * q_re;
        if (!m.im)
            continue;
        const double p_im = m.im[i], q_im = m.im[j];
        m.re[i] += s_im * q_im;
        m.re[j] += s_im * p_im;
        m.im[i] = c * p_im - s_re * q_im - s_im * q_re;
        m.im[j] = s_re * p_im - s_im * p_re + c * q_im;
    }
}

static void set_entry(ws_square_t m, size_t i, size_t j, double re, double im) {
    m.re[i * m.size + j] = re;
    if (m.im)
        m.im[i * m.size + j] = im;
}

static void mirror_row(ws_square_t m, size_t row) {
    for (size_t i = 0; i < m.size; i++)
        set_entry(m, i, row, m.re[row * m.size + i], m.im ? -m.im[row * m.size + i] : 0);
}

// Returns whether the entry was large enough to be worth a step.
static bool step(ws_square_t m, ws_square_t vectors, size_t p, size_t q, double least) {
    const double re = m.re[p * m.size + q], im = m.im ? m.im[p * m.size + q] : 0;
    if (!(re * re + im * im > least * least))
        return false;
    const double size = sqrt(re * re + im * im);
    const double first = m.re[p * m.size + p], second = m.re[q * m.size + q];
    const double cotangent = (second - first) / (2 * size);
    const double tangent =
        copysign(1, cotangent) / (fabs(cotangent) + sqrt(1 + cotangent * cotangent));
    const double c = 1 / sqrt(1 + tangent * tangent), s = c * tangent / size;
    rotate_rows(m, p, q, c, s * re, s * im);
    rotate_rows(vectors, p, q, c, s * re, -s * im);
    set_entry(m, p, p, first - tangent * size, 0);
    set_entry(m, q, q, second + tangent * size, 0);
    set_entry(m, p, q, 0, 0);
    set_entry(m, q, p, 0, 0);
    mirror_row(m, p);
    mirror_row(m, q);
    return true;
}

void ws_eigen(ws_square_t matrix, double *values, ws_square_t vectors) {
    const size_t size = matrix.size;
    double trace = 0;
    for (size_t i = 0; i < size; i++) {
        trace += fabs(matrix.re[i * size + i]);
        for (size_t j = 0; j < size; j++)
            set_entry(vectors, i, j, i == j, 0);
    }
    bool has_changed = true;
    for (size_t sweep = 0; has_changed && sweep < MAX_SWEEPS; sweep++) {
        has_changed = false;
        for (size_t p = 0; p < size; p++)
            for (size_t q = p + 1; q < size; q++)
                has_changed |= step(matrix, vectors, p, q, NEGLIGIBLE * trace);
    }
    for (size_t i = 0; i < size; i++)
        values[i] = matrix.re[i * size + i];
    for (size_t i = 0; i < size; i++) {
        size_t greatest = i;
        for (size_t j = i + 1; j < size; j++)
            greatest = values[j] > values[greatest] ? j : greatest;
        if (greatest == i)
            continue;
        const double value = values[greatest];
        values[greatest] = values[i];
        values[i] = value;
        rotate_rows(vectors, i, greatest, 0, 1, 0); // a swap, apart from a sign
    }
}
