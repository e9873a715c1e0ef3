// Defined in a file that the build writes from cmake/build_info.cmake.
#pragma once

extern const char build_revision[], build_compiler[];
