# A script for plugins.cmake. It reads the preprocessed public headers from EXPORTS.i, and writes the
# functions and data that they declare to EXPORTS.list and .ld, for linkers, and to EXPORTS.c.
cmake_minimum_required(VERSION 3.18)

file(READ "${EXPORTS}.i" text)

# Remove literals and array sizes, and then the bodies of functions and types, from the inside out.
# What remains is a CMake list of declarations, since each ends in a semicolon.
string(REGEX REPLACE "\"([^\"\\\\\n]|\\\\.)*\"|'([^'\\\\\n]|\\\\.)*'" "" text "${text}")
while(text MATCHES "\\[[^][]*\\]")
  string(REGEX REPLACE "\\[[^][]*\\]" "" text "${text}")
endwhile()
while(text MATCHES "{[^{}]*}")
  string(REGEX REPLACE "{[^{}]*}" " @" text "${text}")
endwhile()
string(REGEX REPLACE "\\)[ \n]*@" ");" text "${text}") # a function's body ends without one

# In a declaration, a name with our prefix is a type or else the symbol.
list(FILTER text EXCLUDE REGEX "(^|[^A-Za-z0-9_])(static|typedef|_Static_assert)[^A-Za-z0-9_]")
string(REGEX REPLACE "(struct|union|enum) +ws_[a-z0-9_]+" "" text "${text}")
string(REGEX MATCHALL "[A-Za-z0-9_]*ws_[A-Za-z0-9_]+" symbols "${text}")
list(FILTER symbols INCLUDE REGEX "^ws_")
list(FILTER symbols EXCLUDE REGEX "_(t|fn)$")
list(REMOVE_DUPLICATES symbols)
list(SORT symbols)

list(JOIN symbols ";\n" lines)
file(WRITE "${EXPORTS}.list" "{\n${lines};\n};\n")
file(WRITE "${EXPORTS}.ld" "VERSION {{\nglobal:\n${lines};\nlocal: *;\n};}\n")
list(JOIN symbols ",\n    &" lines)
file(WRITE "${EXPORTS}.c" "#include \"waveform/plugin.h\"\n\n"
                          "const void *const ws_exported_symbols[] = {\n    &${lines}};\n")
