target_sources(crowdblend PRIVATE
  highway/angular.cpp
  highway/angular_own_positions.cpp
  highway/cpu.cpp
  highway/idw.cpp
  highway/idw_own_positions.cpp
  highway/layouts.cpp
  reference/angular.cpp
  reference/idw.cpp
)

if(CROWDBLEND_WITH_XSIMD AND CMAKE_SYSTEM_PROCESSOR MATCHES "^(x86_64|AMD64)$")
  target_compile_definitions(crowdblend PRIVATE CROWDBLEND_WITH_XSIMD)
  add_subdirectory(xsimd)
endif()
