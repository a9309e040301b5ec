# A checkpoint's records are raw memory, so it names the build of the library that made them.
add_custom_command(OUTPUT build_id.h
  COMMAND ${CMAKE_COMMAND} -DARCHIVE=$<TARGET_FILE:mislab_core> -DOUTPUT=build_id.h
          -P ${CMAKE_CURRENT_SOURCE_DIR}/build_id.cmake
  DEPENDS mislab_core build_id.cmake COMMENT "Naming the build")

file(GLOB sources CONFIGURE_DEPENDS *.c commands/*.c runtime/*.c)
list(FILTER sources EXCLUDE REGEX "/main\\.c$")
add_library(mislab_program STATIC ${sources} ${CMAKE_CURRENT_BINARY_DIR}/build_id.h)
target_include_directories(mislab_program PUBLIC ${CMAKE_CURRENT_BINARY_DIR})
target_compile_options(mislab_program PRIVATE ${MISLAB_WARNINGS})
target_link_libraries(mislab_program PUBLIC mislab_reports)

# What scripts/run builds. The Python package loads the shared library from a checkout.
add_custom_target(programs)
add_dependencies(programs mislab_library)
function(mislab_executable name)
  add_executable(${name} ${ARGN})
  target_compile_options(${name} PRIVATE ${MISLAB_WARNINGS})
  target_link_libraries(${name} PRIVATE mislab_program)
  set_target_properties(${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
  add_dependencies(programs ${name})
  install(TARGETS ${name})
endfunction()

mislab_executable(mislab main.c)

option(MISLAB_MPI "Build mislab-mpi, if MPI is found" ON)
if(MISLAB_MPI)
  find_package(MPI COMPONENTS C)
endif()
if(MISLAB_MPI AND MPI_C_FOUND)
  file(GLOB sources CONFIGURE_DEPENDS runtime/mpi/*.c)
  mislab_executable(mislab-mpi ${sources})
  target_link_libraries(mislab-mpi PRIVATE MPI::MPI_C)
endif()

add_executable(mislab-describe describe/main.c)
target_compile_options(mislab-describe PRIVATE ${MISLAB_WARNINGS})
target_link_libraries(mislab-describe PRIVATE mislab_program)
add_custom_command(OUTPUT mislab.1 mislab.bash
  COMMAND mislab-describe man mislab.1 COMMAND mislab-describe completion mislab.bash
  DEPENDS mislab-describe COMMENT "Writing the man page and the completion")
add_custom_target(descriptions ALL DEPENDS mislab.1 mislab.bash)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/mislab.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/mislab.bash RENAME mislab
        DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)
