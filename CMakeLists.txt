cmake_minimum_required(VERSION 3.18...3.31)

# SWI-Prolog's pack_install runs CMake wherever it finds this file. The pack needs no kernel.
if(DEFINED ENV{SWIPL_PACK_VERSION})
  project(loenda NONE)
  return()
endif()

project(loenda LANGUAGES CXX)

option(LOENDA_WERROR "Treat warnings as errors" "$ENV{LOENDA_WERROR}")
option(LOENDA_SANITIZE "Build with the address and undefined-behaviour sanitizers" OFF)

find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(nanobind CONFIG REQUIRED)
find_path(GMP_INCLUDE_DIR gmpxx.h)
find_library(GMP_LIBRARY gmp)
if(NOT GMP_INCLUDE_DIR OR NOT GMP_LIBRARY)
  message(FATAL_ERROR "loenda needs GMP's headers: install libgmp-dev, gmp-devel or gmp.")
endif()

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
file(GLOB sources CONFIGURE_DEPENDS python/loenda/counter/kernel/*.cpp)
nanobind_add_module(_kernel NOMINSIZE NB_SUPPRESS_WARNINGS ${sources})
# Most of a file's compile time goes to the standard headers, so files are compiled in batches.
set_target_properties(_kernel PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 12)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64")
  target_compile_options(_kernel PRIVATE -mpopcnt)
endif()

nanobind_add_module(_loops NOMINSIZE NB_SUPPRESS_WARNINGS python/loenda/circuit/loops/module.cpp)
foreach(target _kernel _loops)
  target_include_directories(${target} SYSTEM PRIVATE ${GMP_INCLUDE_DIR})
  target_link_libraries(${target} PRIVATE ${GMP_LIBRARY})
endforeach()

Python_add_library(_scan MODULE WITH_SOABI python/loenda/formula/scan.cpp)

foreach(target _kernel _loops _scan)
  target_compile_options(${target} PRIVATE -Wall -Wextra -Wshadow -Wpedantic)
  if(LOENDA_WERROR)
    target_compile_options(${target} PRIVATE -Werror)
  endif()
  if(LOENDA_SANITIZE)
    set(sanitizers -fsanitize=address,undefined -fno-sanitize-recover=all)
    target_compile_options(${target} PRIVATE ${sanitizers} -O1 -g1 -D_GLIBCXX_ASSERTIONS)
    target_link_options(${target} PRIVATE ${sanitizers})
  endif()
endforeach()

install(TARGETS _kernel LIBRARY DESTINATION loenda/counter)
install(TARGETS _loops LIBRARY DESTINATION loenda/circuit)
install(TARGETS _scan LIBRARY DESTINATION loenda/formula)
