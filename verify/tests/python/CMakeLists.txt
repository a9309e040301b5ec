# The package's tests, against the library of this build. A sanitized library cannot be loaded into
# an interpreter that is not sanitized.
find_program(MISLAB_PATH_PYTHON python3)
foreach(python ${MISLAB_PATH_PYTHON} /usr/bin/python3)
  execute_process(COMMAND ${python} -c "import importlib.util as u, sys
sys.exit(not all(map(u.find_spec, ['numpy', 'pandas', 'pytest', 'scipy'])))"
                  RESULT_VARIABLE lacking OUTPUT_QUIET ERROR_QUIET)
  if(lacking EQUAL 0 AND NOT MISLAB_SANITIZE)
    add_test(NAME python/package COMMAND ${CMAKE_COMMAND} -E env OPENBLAS_NUM_THREADS=1
      PYTHONPATH=${PROJECT_SOURCE_DIR}/lib/python MISLAB_LIBRARY=$<TARGET_FILE:mislab_library>
      MISLAB_PROGRAM=$<TARGET_FILE:mislab>
      ${python} -B -m pytest --quiet -p no:cacheprovider ${CMAKE_CURRENT_SOURCE_DIR})
    return()
  endif()
endforeach()
message(STATUS "The Python package is not tested: that needs pytest, NumPy, SciPy and pandas")
