# The released examples, against today's library. Each is built twice: from today's headers, and as
# the release built it, from its headers and a stub that has its soname and its unversioned symbols.
set(released ${CMAKE_CURRENT_SOURCE_DIR}/1.0.0/library)
file(STRINGS ${released}/symbols symbols)
list(TRANSFORM symbols REPLACE ".+" "void \\0(void) {}\n")
string(JOIN "" stub ${symbols})
file(CONFIGURE OUTPUT stub.c CONTENT "${stub}")
add_library(released_stub SHARED ${CMAKE_CURRENT_BINARY_DIR}/stub.c)
set_target_properties(released_stub PROPERTIES OUTPUT_NAME mislab SOVERSION 1
                      C_VISIBILITY_PRESET default)
target_include_directories(released_stub INTERFACE ${released})

foreach(example exact callbacks own_estimates)
  add_executable(released_${example} ${released}/${example}.c)
  target_link_libraries(released_${example} PRIVATE released_stub m)
  set_target_properties(released_${example} PROPERTIES SKIP_BUILD_RPATH ON)
  add_executable(recompiled_${example} ${released}/${example}.c)
  target_link_libraries(recompiled_${example} PRIVATE mislab::mislab m)
  add_dependencies(test_release_library released_${example} recompiled_${example})
endforeach()

# What each set of headers says of the released functions, for abidiff to compare.
file(STRINGS ${released}/symbols pointers)
list(TRANSFORM pointers REPLACE ".+" "__typeof__(\\0) *of_\\0@end@\n")
string(JOIN "" pointers "#include <mislab/mislab.h>\n#include <mislab/gsl.h>\n"
            "char basic_schemes[MIS_BASIC_SCHEME_COUNT]@end@\n" ${pointers})
set(end ";")
file(CONFIGURE OUTPUT interface.c CONTENT "${pointers}")
find_program(ABIDIFF abidiff)
target_compile_definitions(test_release_library PRIVATE MIS_TEST_HAS_ABIDIFF=$<BOOL:${ABIDIFF}>
  MIS_TEST_EXAMPLES="${CMAKE_CURRENT_BINARY_DIR}" MIS_TEST_LIBRARY="$<TARGET_FILE:mislab_library>")
