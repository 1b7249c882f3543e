target_sources(crowdblend PRIVATE
  pose.cpp
  run.cpp
  ${PROJECT_SOURCE_DIR}/kernels/highway/pose.cpp
  ${PROJECT_SOURCE_DIR}/kernels/reference/pose.cpp
)
