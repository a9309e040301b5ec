cmake_minimum_required(VERSION 3.18)
project(mislab VERSION 1.1.0 LANGUAGES C
        DESCRIPTION "A verification laboratory for multiple importance sampling")

string(COMPARE EQUAL "${CMAKE_SOURCE_DIR}" "${PROJECT_SOURCE_DIR}" MISLAB_TOP_LEVEL)
option(MISLAB_PROGRAM "Build the mislab program" ${MISLAB_TOP_LEVEL})
option(MISLAB_TESTS "Build the Check suites" ${MISLAB_TOP_LEVEL})
option(MISLAB_WERROR "Treat warnings as errors" OFF)
set(MISLAB_SANITIZE "" CACHE STRING "Sanitizers to build with, such as address,undefined")

if(MISLAB_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()

set(CMAKE_C_STANDARD 17)
set(CMAKE_C_STANDARD_REQUIRED ON)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_C_VISIBILITY_PRESET hidden)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

# Contraction would make results depend on the instruction set that a file was compiled for.
add_compile_options(-ffp-contract=off)
add_compile_definitions(_DEFAULT_SOURCE _XOPEN_SOURCE=700)

set(MISLAB_WARNINGS -Wall -Wextra -Wpedantic -Wconversion -Wshadow -Wcast-qual -Wformat=2
    -Wstrict-prototypes -Wmissing-prototypes -Wwrite-strings -Wundef -Wvla)
if(MISLAB_WERROR)
  list(APPEND MISLAB_WARNINGS -Werror)
endif()
if(MISLAB_SANITIZE)
  add_compile_options(-fsanitize=${MISLAB_SANITIZE} -fno-sanitize-recover=all
                      -fno-omit-frame-pointer -O1 -g1)
  add_compile_definitions(MIS_SANITIZED)
  add_link_options(-fsanitize=${MISLAB_SANITIZE})
endif()

find_package(PkgConfig REQUIRED)
include(GNUInstallDirs)

add_subdirectory(lib)
add_subdirectory(reports)
add_subdirectory(scripts/packaging)
if(MISLAB_TOP_LEVEL)
  add_subdirectory(scripts/benchmarks)
endif()
if(MISLAB_PROGRAM)
  add_subdirectory(verify)
  if(MISLAB_TESTS)
    enable_testing()
    add_subdirectory(verify/tests)
    add_subdirectory(docs/examples)
  endif()
endif()
