# Run at every build. It rewrites OUTPUT only when the revision or the compiler has changed.
execute_process(COMMAND git describe --always --dirty --exclude=*
                OUTPUT_VARIABLE revision OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
if(NOT revision)
  set(revision unknown)
endif()
file(CONFIGURE OUTPUT "${OUTPUT}" CONTENT "#include \"run/output/build_info.h\"
const char build_revision[] = \"${revision}\";
const char build_compiler[] = \"${COMPILER}\";
")
