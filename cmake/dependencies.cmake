find_package(PkgConfig REQUIRED)

find_package(fmt REQUIRED)
find_package(hwy REQUIRED)
find_package(muparser REQUIRED)

# The presets set HDF5_USE_STATIC_LIBRARIES: Debian's shared HDF5 loads 30 libraries for its S3 driver, which
# takes longer than many sweeps. --as-needed then drops those.
find_package(HDF5 1.10 REQUIRED COMPONENTS C)
find_package(LibArchive REQUIRED)
find_package(ZLIB REQUIRED)
pkg_check_modules(xxhash REQUIRED IMPORTED_TARGET libxxhash)

find_package(MPI REQUIRED COMPONENTS C)
# mpi.h would otherwise pull in the C++ bindings, which MPI 3 removed.
target_compile_definitions(MPI::MPI_C INTERFACE OMPI_SKIP_MPICXX MPICH_SKIP_MPICXX)
find_package(TBB REQUIRED)

find_package(Boost REQUIRED COMPONENTS program_options)
find_package(tomlplusplus REQUIRED)
find_package(nlohmann_json REQUIRED)
