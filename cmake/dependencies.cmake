# docs/building.md has the same least versions. All that is missing or too old is told at once.
set(unmet "")

# check_version(WHAT FOUND VERSION LEAST DEBIAN_PACKAGE). Some packages do not tell their version.
function(check_version what found version least package)
  if(NOT found)
    set(state "it was not found")
  elseif(version AND version VERSION_LESS least)
    set(state "${version} was found")
  else()
    return()
  endif()
  set(unmet "${unmet}\n  ${what} ${least} or later (Debian: ${package}): ${state}" PARENT_SCOPE)
endfunction()

# The version is not given to find_package, for which a later major version is often no match.
macro(need_package name least package version_variable)
  find_package(${name} QUIET ${ARGN})
  check_version(${name} "${${name}_FOUND}" "${${version_variable}}" ${least} ${package})
endmacro()

macro(need_module name least package)
  pkg_check_modules(${name} QUIET IMPORTED_TARGET lib${name})
  check_version(${name} "${${name}_FOUND}" "${${name}_VERSION}" ${least} ${package})
endmacro()

if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
  check_version(GCC ON ${CMAKE_CXX_COMPILER_VERSION} 11 g++)
elseif(CMAKE_CXX_COMPILER_ID STREQUAL "Clang")
  check_version(Clang ON ${CMAKE_CXX_COMPILER_VERSION} 14 clang)
endif()
find_package(PkgConfig REQUIRED)
find_package(Threads REQUIRED)

need_package(fmt 9.0 libfmt-dev fmt_VERSION)
need_package(hwy 1.0 libhwy-dev hwy_VERSION)
need_package(muparser 2.3 libmuparser-dev muparser_VERSION)

# The presets set HDF5_USE_STATIC_LIBRARIES: Debian's shared HDF5 loads 30 libraries for its S3 driver, which
# takes longer than many sweeps. --as-needed then drops those.
need_package(HDF5 1.10 libhdf5-dev HDF5_VERSION COMPONENTS C)
need_package(LibArchive 3.3.3 libarchive-dev LibArchive_VERSION)
need_package(ZLIB 1.2.7 zlib1g-dev ZLIB_VERSION_STRING)
need_package(BZip2 1.0 libbz2-dev BZIP2_VERSION_STRING)
need_package(LibLZMA 5.2 liblzma-dev LIBLZMA_VERSION_STRING)
need_module(zstd 1.4 libzstd-dev)
need_module(lz4 1.8 liblz4-dev)
# Earlier versions give other hashes, and so other points.
need_module(xxhash 0.8 libxxhash-dev)

need_package(MPI 3.0 libopenmpi-dev MPI_C_VERSION COMPONENTS C)
need_package(TBB 2021.1 libtbb-dev TBB_VERSION)

need_package(Boost 1.71 libboost-program-options-dev Boost_VERSION_STRING COMPONENTS program_options)
need_package(tomlplusplus 3.1 libtomlplusplus-dev tomlplusplus_VERSION)
need_package(nlohmann_json 3.9 nlohmann-json3-dev nlohmann_json_VERSION)

if(unmet)
  message(FATAL_ERROR "arcsweep needs:${unmet}\nInstall them or load their modules. For a library in a folder of "
                      "its own, add that folder to CMAKE_PREFIX_PATH. Then configure an empty build folder, "
                      "since CMake remembers what it found. See docs/building.md.")
endif()
message(STATUS "MPI: ${MPI_C_LIBRARIES}")
message(STATUS "HDF5 ${HDF5_VERSION}: ${HDF5_C_INCLUDE_DIRS}")

# mpi.h would otherwise pull in the C++ bindings, which MPI 3 removed.
target_compile_definitions(MPI::MPI_C INTERFACE OMPI_SKIP_MPICXX MPICH_SKIP_MPICXX)
# A parallel HDF5 is used as a serial one, but its header includes mpi.h.
if(HDF5_IS_PARALLEL)
  target_link_libraries(HDF5::HDF5 INTERFACE MPI::MPI_C)
endif()
