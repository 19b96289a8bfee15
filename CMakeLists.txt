cmake_minimum_required(VERSION 3.22)
project(arcsweep VERSION 0.2.0 LANGUAGES C CXX DESCRIPTION "Parameter sweeps for cache replacement research")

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
set(CMAKE_BUILD_WITH_INSTALL_RPATH ON)

# A fused multiply-add rounds once where the policies' definitions round twice, and would change counts.
add_compile_options(-ffp-contract=off -Wall -Wextra -Wshadow -Wno-missing-field-initializers
                    $<$<BOOL:${ARCSWEEP_WERROR}>:-Werror>)

# In a unity build GCC takes every source for a header.
add_compile_options($<$<AND:$<CXX_COMPILER_ID:GNU>,$<BOOL:${CMAKE_UNITY_BUILD}>>:-Wno-subobject-linkage>)
add_link_options(LINKER:--as-needed)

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
arcsweep_library(io arcsweep_core Boost::headers HDF5::HDF5 LibArchive::LibArchive ZLIB::ZLIB BZip2::BZip2 LibLZMA::LibLZMA
                 PkgConfig::zstd PkgConfig::lz4 PkgConfig::xxhash Threads::Threads nlohmann_json::nlohmann_json)
arcsweep_library(jobs arcsweep_io MPI::MPI_C TBB::tbb)
arcsweep_library(sweep arcsweep_jobs Boost::program_options tomlplusplus::tomlplusplus
                 nlohmann_json::nlohmann_json)
set_source_files_properties(core/base/version.cpp PROPERTIES COMPILE_DEFINITIONS
                            ARCSWEEP_VERSION="${PROJECT_VERSION}")

# Pairing a policy's neighbouring counters into vectors stalls each load on the store before it.
target_compile_options(arcsweep_core PRIVATE -fno-tree-slp-vectorize)
# Each saves a twentieth of a replay with GCC; io/own_policy/compiler.cpp gives them to users' policies too. The
# first spares moves of registers around a policy's inner loops. The second keeps jumps where Skylake caches them.
include(CheckCXXCompilerFlag)
foreach(flag -fira-region=one -Wa,-mbranches-within-32B-boundaries)
  string(MAKE_C_IDENTIFIER has${flag} has_flag)
  check_cxx_compiler_flag(${flag} ${has_flag})
  target_compile_options(arcsweep_core PRIVATE $<$<AND:$<CXX_COMPILER_ID:GNU>,$<BOOL:${${has_flag}}>>:${flag}>)
endforeach()
# Honours `#pragma omp simd`, and needs no OpenMP library.
target_compile_options(arcsweep_core PRIVATE -fopenmp-simd)
target_compile_options(arcsweep_io PRIVATE -fopenmp-simd)
# Our policies include the public header as users' do.
target_include_directories(arcsweep_core PUBLIC core/kit)
# Highway compiles this file several times by including it, which it cannot do inside a unity build.
set_source_files_properties(core/policies/arc/lanes/lane_caches.cpp PROPERTIES
                            SKIP_UNITY_BUILD_INCLUSION ON COMPILE_OPTIONS -Wno-psabi)

# `sweep submit` fills in the same script that users may edit by hand.
file(READ slurm/sweep.sbatch batch_script)
file(CONFIGURE OUTPUT generated/slurm/sweep.sbatch.inc CONTENT "R\"script(@batch_script@)script\"\n" @ONLY)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS slurm/sweep.sbatch)
target_include_directories(arcsweep_sweep PRIVATE ${PROJECT_BINARY_DIR}/generated)

add_executable(sweep sweep/main.cpp)
target_link_libraries(sweep PRIVATE arcsweep_sweep)

include(cmake/own_policy.cmake)
include(cmake/package.cmake)

if(ARCSWEEP_TESTS)
  enable_testing()
  add_subdirectory(tests)
  add_executable(read_pass bench/read_pass.cpp)
  target_link_libraries(read_pass PRIVATE arcsweep_io)
endif()
