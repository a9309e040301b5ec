cmake_minimum_required(VERSION 3.18)
project(mislab_examples LANGUAGES C)

# Either build mislab as part of this project, or find an installed one.
if(MISLAB_REPOSITORY)
  include(FetchContent)
  FetchContent_Declare(mislab GIT_REPOSITORY ${MISLAB_REPOSITORY} GIT_TAG ${MISLAB_REVISION})
  FetchContent_MakeAvailable(mislab)
elseif(NOT TARGET mislab::mislab)
  find_package(mislab 1 REQUIRED)
endif()

enable_testing()
foreach(example study exact callbacks own_estimates)
  add_executable(example_${example} ${example}.c)
  target_link_libraries(example_${example} PRIVATE mislab::mislab m)
  add_test(NAME examples/${example} COMMAND example_${example})
endforeach()
