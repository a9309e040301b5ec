pkg_check_modules(JANSSON REQUIRED IMPORTED_TARGET jansson)

file(GLOB templates CONFIGURE_DEPENDS templates/*)
add_custom_command(OUTPUT templates.c
  COMMAND ${CMAKE_COMMAND} -DFOLDER=${CMAKE_CURRENT_SOURCE_DIR}/templates -DOUTPUT=templates.c
          -P ${CMAKE_CURRENT_SOURCE_DIR}/embed.cmake
  DEPENDS ${templates} embed.cmake COMMENT "Embedding the report templates")

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
add_library(mislab_reports STATIC ${sources} ${CMAKE_CURRENT_BINARY_DIR}/templates.c)
set_target_properties(mislab_reports PROPERTIES POSITION_INDEPENDENT_CODE ON)
target_include_directories(mislab_reports PUBLIC ${PROJECT_SOURCE_DIR})
target_compile_options(mislab_reports PRIVATE ${MISLAB_WARNINGS})
target_link_libraries(mislab_reports PUBLIC mislab_core PkgConfig::JANSSON)
