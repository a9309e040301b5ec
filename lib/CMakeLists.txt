find_package(GSL REQUIRED)
find_package(OpenMP REQUIRED COMPONENTS C)
pkg_check_modules(MISLAB_NEEDS REQUIRED IMPORTED_TARGET gmp nlopt sleef yaml-0.1)
find_path(RANDOM123_INCLUDE_DIR Random123/philox.h REQUIRED)

# Arb is part of FLINT from version 3. Before that it is a library of its own, which Debian renames.
find_path(FLINT_INCLUDE_DIR flint/flint.h REQUIRED)
find_library(FLINT_LIBRARY flint REQUIRED)
set(flint_includes ${FLINT_INCLUDE_DIR})
set(flint_libraries ${FLINT_LIBRARY})
if(NOT EXISTS ${FLINT_INCLUDE_DIR}/flint/acb.h)
  find_path(ARB_INCLUDE_DIR acb.h PATH_SUFFIXES arb REQUIRED)
  find_library(ARB_LIBRARY NAMES flint-arb arb REQUIRED)
  list(APPEND flint_includes ${ARB_INCLUDE_DIR})
  list(PREPEND flint_libraries ${ARB_LIBRARY})
endif()

# GSL brings its own BLAS. Debian's serial OpenBLAS gives wrong products when threads call it at once.
set(dependencies GSL::gsl ${flint_libraries} PkgConfig::MISLAB_NEEDS OpenMP::OpenMP_C m
    ${CMAKE_DL_LIBS})

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)

# Only these two files may hold wide instructions; base/kernel/kernel.c chooses at run time.
include(CheckSymbolExists)
check_symbol_exists(__x86_64__ "" MISLAB_X86_64)
if(MISLAB_X86_64)
  set_property(SOURCE base/kernel/avx512.c PROPERTY COMPILE_OPTIONS -mavx512f -mavx512dq -mfma)
  set_property(SOURCE base/kernel/avx2.c PROPERTY COMPILE_OPTIONS -mavx2 -mfma)
  set_property(SOURCE base/kernel/kernel.c PROPERTY COMPILE_DEFINITIONS MIS_KERNEL_X86)
else()
  list(FILTER sources EXCLUDE REGEX "/base/kernel/avx[0-9]+\\.c$")
endif()

# The program and the tests link this archive, and so reach the functions that are not public.
add_library(mislab_core STATIC ${sources})
set_target_properties(mislab_core PROPERTIES POSITION_INDEPENDENT_CODE ON)
target_include_directories(mislab_core PUBLIC . include)
target_include_directories(mislab_core SYSTEM PUBLIC ${RANDOM123_INCLUDE_DIR} ${flint_includes})
target_compile_options(mislab_core PRIVATE ${MISLAB_WARNINGS})
target_link_libraries(mislab_core PUBLIC ${dependencies})
set_property(SOURCE base/version.c PROPERTY COMPILE_DEFINITIONS MIS_VERSION="${PROJECT_VERSION}")

# The shipped cases are found relative to the library or the program, so an installed tree can move.
set(cases ${CMAKE_INSTALL_FULL_DATADIR}/mislab/cases)
file(RELATIVE_PATH from_program ${CMAKE_INSTALL_FULL_BINDIR} ${cases})
file(RELATIVE_PATH from_library ${CMAKE_INSTALL_FULL_LIBDIR} ${cases})
set_property(SOURCE study/locate.c PROPERTY COMPILE_DEFINITIONS _GNU_SOURCE
  MIS_CASES_FROM_PROGRAM="${from_program}" MIS_CASES_FROM_LIBRARY="${from_library}")
file(CREATE_LINK ${PROJECT_SOURCE_DIR}/cases ${PROJECT_BINARY_DIR}/shipped-cases SYMBOLIC)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/cases DESTINATION ${CMAKE_INSTALL_DATADIR}/mislab)
