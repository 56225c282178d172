use_package(sqlite3)

# The package lacks SQLite's one large source file. Its makefile writes that, the same for every target.
set(joined "${source}/joined")
if(NOT EXISTS "${joined}")
  file(REMOVE_RECURSE "${joined}.new")
  file(MAKE_DIRECTORY "${joined}.new")
  execute_process(COMMAND sh -c "CC=cc CFLAGS=-O0 ../configure --disable-tcl && make sqlite3.c"
                  WORKING_DIRECTORY "${joined}.new" RESULT_VARIABLE status
                  OUTPUT_VARIABLE log ERROR_VARIABLE log)
  if(NOT status EQUAL 0)
    message(FATAL_ERROR "SQLite's sources could not be joined:\n${log}")
  endif()
  file(RENAME "${joined}.new" "${joined}")
endif()
file(COPY "${joined}/sqlite3.h" DESTINATION "${HEADERS}")

add_static_library(sqlite3 sqlite3 SOURCES "${joined}/sqlite3.c")
# The first line is as in the distribution's library. The second leaves out what we do not use.
target_compile_definitions(sqlite3 PRIVATE
  SQLITE_ENABLE_COLUMN_METADATA SQLITE_USE_URI SQLITE_LIKE_DOESNT_MATCH_BLOBS SQLITE_SECURE_DELETE
  SQLITE_OMIT_LOAD_EXTENSION SQLITE_OMIT_DEPRECATED SQLITE_OMIT_JSON SQLITE_OMIT_SHARED_CACHE
  HAVE_PREAD64 HAVE_PWRITE64 HAVE_USLEEP HAVE_FDATASYNC HAVE_LOCALTIME_R HAVE_GMTIME_R)
