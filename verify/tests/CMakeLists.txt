# Each FOLDER/SUBJECT.c is one Check suite, built as test_FOLDER_SUBJECT and run as FOLDER/SUBJECT.
pkg_check_modules(CHECK REQUIRED IMPORTED_TARGET check)
pkg_check_modules(JANSSON REQUIRED IMPORTED_TARGET jansson)

file(GLOB support CONFIGURE_DEPENDS support/*.c)
add_library(test_support STATIC ${support})
target_include_directories(test_support PUBLIC . ${PROJECT_SOURCE_DIR})
target_compile_definitions(test_support PUBLIC
  MIS_TEST_SOURCE="${PROJECT_SOURCE_DIR}" MIS_TEST_PROGRAM="${PROJECT_BINARY_DIR}/mislab")
target_link_libraries(test_support PUBLIC mislab_reports PkgConfig::CHECK PkgConfig::JANSSON)

file(GLOB suites CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} */*.c)
list(FILTER suites EXCLUDE REGEX "^(support|fuzz)/")
foreach(source IN LISTS suites)
  string(REGEX REPLACE "\\.c$" "" name ${source})
  string(REPLACE "/" "_" target test_${name})
  add_executable(${target} ${source})
  target_link_libraries(${target} PRIVATE test_support)
  if(name MATCHES "^(library/studies|program/|release/|reports/)")
    target_link_libraries(${target} PRIVATE mislab_program)
    add_dependencies(${target} programs)
  endif()
  add_test(NAME ${name} COMMAND ${target})
endforeach()
add_subdirectory(python)
add_subdirectory(release)
target_link_options(test_library_allocation PRIVATE
  LINKER:--wrap=malloc,--wrap=calloc,--wrap=realloc,--wrap=strdup,--wrap=realpath,--wrap=free)
