cmake_minimum_required(VERSION 3.22)
project(arcsweep VERSION 0.1.0 LANGUAGES C CXX DESCRIPTION "Parameter sweeps for cache replacement research")

option(ARCSWEEP_TESTS "Build the unit tests and benchmarks" OFF)
option(ARCSWEEP_WERROR "Treat warnings as errors" OFF)

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
# An installed program must find libraries that came from a cluster's modules.
set(CMAKE_INSTALL_RPATH_USE_LINK_PATH ON)

# A fused multiply-add rounds once where the policies' definitions round twice, and would change counts.
add_compile_options(-ffp-contract=off -Wall -Wextra -Wshadow -Wno-missing-field-initializers
                    $<$<BOOL:${ARCSWEEP_WERROR}>:-Werror>)

include(cmake/dependencies.cmake)

# Each folder is one library of all the sources under it.
function(arcsweep_library folder)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${folder}/*.cpp)
  list(FILTER sources EXCLUDE REGEX "/main\\.cpp$")
  add_library(arcsweep_${folder} STATIC ${sources})
  target_include_directories(arcsweep_${folder} PUBLIC ${PROJECT_SOURCE_DIR})
  target_link_libraries(arcsweep_${folder} PUBLIC ${ARGN})
endfunction()

arcsweep_library(core fmt::fmt hwy::hwy muparser::muparser)
arcsweep_library(io arcsweep_core HDF5::HDF5 LibArchive::LibArchive PkgConfig::xxhash)
arcsweep_library(jobs arcsweep_io MPI::MPI_C TBB::tbb)
arcsweep_library(sweep arcsweep_jobs Boost::program_options tomlplusplus::tomlplusplus
                 nlohmann_json::nlohmann_json)
set_source_files_properties(core/version.cpp PROPERTIES COMPILE_DEFINITIONS
                            ARCSWEEP_VERSION="${PROJECT_VERSION}")

add_executable(sweep sweep/main.cpp)
target_link_libraries(sweep PRIVATE arcsweep_sweep)

include(cmake/package.cmake)

if(ARCSWEEP_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
