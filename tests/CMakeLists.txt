find_package(GTest REQUIRED)
include(GoogleTest)

# The models link nothing of the product, so they cannot share code with it.
file(GLOB model_sources CONFIGURE_DEPENDS models/*.cpp)
add_library(test_models OBJECT ${model_sources})
target_include_directories(test_models PUBLIC ${PROJECT_SOURCE_DIR})
# Their linear searches would be most of the time under the sanitizers, which are there for the product.
target_compile_options(test_models PRIVATE -O2 -fno-sanitize=all)

file(GLOB support_sources CONFIGURE_DEPENDS support/*.cpp)
add_library(test_support STATIC ${support_sources})
target_link_libraries(test_support PUBLIC arcsweep_core GTest::gmock)

add_custom_target(unit_tests)
foreach(folder core io jobs sweep)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${folder}/*_test.cpp)
  if(sources)
    add_executable(${folder}_tests ${sources})
    target_link_libraries(${folder}_tests PRIVATE arcsweep_${folder} test_support GTest::gmock_main)
    # Optimising assertions costs more build time than it saves.
    target_compile_options(${folder}_tests PRIVATE -O0)
    add_dependencies(unit_tests ${folder}_tests)
    gtest_discover_tests(${folder}_tests DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60)
  endif()
endforeach()
if(TARGET core_tests)
  target_link_libraries(core_tests PRIVATE test_models)
endif()

# scripts/fuzz.sh builds the fuzzers; this target only shows their sources to clang-tidy.
file(GLOB fuzz_sources CONFIGURE_DEPENDS fuzz/*_fuzz.cpp)
add_library(fuzzers OBJECT EXCLUDE_FROM_ALL ${fuzz_sources})
set_target_properties(fuzzers PROPERTIES UNITY_BUILD OFF)
target_link_libraries(fuzzers PRIVATE arcsweep_io)
