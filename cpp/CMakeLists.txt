cmake_minimum_required(VERSION 3.26...3.31)

project(loenda LANGUAGES CXX)

option(LOENDA_WERROR "Treat warnings as errors" "$ENV{LOENDA_WERROR}")
set(LOENDA_SANITIZERS "" CACHE STRING "As for -fsanitize. The kernel then checks its invariants too")

find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module ${SKBUILD_SABI_COMPONENT})
find_package(nanobind CONFIG REQUIRED)
find_path(GMP_INCLUDE_DIR gmpxx.h)
find_library(GMP_LIBRARY gmp)
if(NOT GMP_INCLUDE_DIR OR NOT GMP_LIBRARY)
  message(FATAL_ERROR "loenda needs GMP's headers: install libgmp-dev, gmp-devel or gmp.")
endif()

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(warnings -Wall -Wextra -Wshadow -Wpedantic $<$<BOOL:${LOENDA_WERROR}>:-Werror>)
# On arm64 a product and a sum would be fused, and round otherwise than on x86-64.
add_compile_options(-ffp-contract=off)
include_directories(${CMAKE_CURRENT_SOURCE_DIR})
include_directories(SYSTEM ${GMP_INCLUDE_DIR})
if(LOENDA_SANITIZERS)
  set(sanitizers -fsanitize=${LOENDA_SANITIZERS} -fno-sanitize-recover=all)
  add_compile_options(${sanitizers} -O1 -g1)
  add_compile_definitions(LOENDA_CHECKED _GLIBCXX_ASSERTIONS)
  add_link_options(${sanitizers})
endif()

# glibc ends a thread with GCC's unwinder (see bindings/kernel/gil.hpp), and libc++ would hand that
# one's state to LLVM's. With GCC's linked first, there is only one.
if(LINUX AND CMAKE_CXX_COMPILER_ID STREQUAL "Clang")
  include(CheckLinkerFlag)
  check_linker_flag(CXX -lgcc_s has_gcc_s)
  link_libraries($<$<BOOL:${has_gcc_s}>:gcc_s>)
endif()

# The extension module loenda.<package>.<name>, from some sources. Most of a file's compile time goes
# to the standard headers, so each folder is compiled as one.
function(add_module package name)
  nanobind_add_module(${name} STABLE_ABI NOMINSIZE NB_SUPPRESS_WARNINGS ${ARGN})
  foreach(source ${ARGN})
    cmake_path(GET source PARENT_PATH folder)
    string(MAKE_C_IDENTIFIER "${folder}" group)
    set_source_files_properties(${source} PROPERTIES UNITY_GROUP "${group}")
  endforeach()
  set_target_properties(${name} PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
  target_compile_options(${name} PRIVATE ${warnings})
  target_link_libraries(${name} PRIVATE ${GMP_LIBRARY})
  install(TARGETS ${name} LIBRARY DESTINATION loenda/${package})
endfunction()

# The kernel is everything but the checker and the bindings of the two other modules.
file(GLOB_RECURSE kernel RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} CONFIGURE_DEPENDS *.cpp)
file(GLOB_RECURSE checker RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} CONFIGURE_DEPENDS checker/*.cpp)
list(APPEND checker bindings/checker.cpp)
list(REMOVE_ITEM kernel ${checker} bindings/scan.cpp)
list(FILTER kernel EXCLUDE REGEX "(^|/)CMakeFiles/")  # of a build folder inside this one
add_module(counter _kernel ${kernel})
add_module(proofs _checker ${checker})

# A digest of the C++, by which a cluster's workers show that they run the same code. Unlike the
# binary, it is the same on every machine. It is renewed whenever pip builds the package.
file(GLOB_RECURSE all_sources *.cpp *.hpp)
foreach(source ${all_sources})
  file(SHA256 ${source} digest)
  string(SHA256 digests "${digests}${digest}")
endforeach()
set_source_files_properties(bindings/kernel/module.cpp PROPERTIES
                            COMPILE_DEFINITIONS LOENDA_SOURCES="${digests}")

if(SKBUILD_SABI_COMPONENT)
  set(stable_abi USE_SABI 3.12)
endif()
Python_add_library(_scan MODULE ${stable_abi} WITH_SOABI bindings/scan.cpp)
target_compile_options(_scan PRIVATE ${warnings})
install(TARGETS _scan LIBRARY DESTINATION loenda/formula)

# nanobind and its hash map are compiled in, so a wheel carries their licences.
if(SKBUILD_METADATA_DIR)
  set(find_licence "from importlib.metadata import files
print(next(x.locate() for x in files('nanobind') if x.name == 'LICENSE'), end='')")
  execute_process(COMMAND ${Python_EXECUTABLE} -c "${find_licence}" OUTPUT_VARIABLE licence
                  COMMAND_ERROR_IS_FATAL ANY)
  file(READ ${nanobind_DIR}/../ext/robin_map/include/tsl/robin_map.h header)
  string(REGEX MATCH "^[^#]*" opening_comment "${header}")
  file(WRITE ${CMAKE_BINARY_DIR}/LICENSE.robin_map "${opening_comment}")
  install(FILES ${licence} ${CMAKE_BINARY_DIR}/LICENSE.robin_map
          DESTINATION ${SKBUILD_METADATA_DIR}/licenses/nanobind)
endif()
