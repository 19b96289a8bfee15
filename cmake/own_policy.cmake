# The program carries the header for users' policies, so that they are compiled with the very one that it was,
# wherever it is moved to. The installed copy is for editors.
file(GLOB kit_headers CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR}/core/kit core/kit/arcsweep/*.hpp)
set(kit_entries "")
foreach(header IN LISTS kit_headers)
  file(READ core/kit/${header} text)
  string(APPEND kit_entries "{\"${header}\", R\"header(${text})header\"},\n")
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS core/kit/${header})
endforeach()
file(CONFIGURE OUTPUT generated/kit/headers.inc CONTENT "@kit_entries@" @ONLY)

set_source_files_properties(io/own_policy/compiler.cpp PROPERTIES
                            INCLUDE_DIRECTORIES ${PROJECT_BINARY_DIR}/generated
                            COMPILE_DEFINITIONS ARCSWEEP_COMPILER="${CMAKE_CXX_COMPILER}")
# The whole public header comes in here, and its short names would shadow those of io's other files.
set_source_files_properties(io/own_policy/load.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
target_link_libraries(arcsweep_io PRIVATE ${CMAKE_DL_LIBS})
