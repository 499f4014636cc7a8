# Messages and gRPC stubs are separate libraries, so that the core links no gRPC.

set(generated ${PROJECT_BINARY_DIR}/generated)
file(MAKE_DIRECTORY ${generated})

add_library(ballast_messages STATIC)
protobuf_generate(TARGET ballast_messages IMPORT_DIRS . PROTOC_OUT_DIR ${generated} PROTOS
  ballast/v1/comparison.proto
  ballast/v1/finding.proto
  ballast/v1/goal.proto
  ballast/v1/options.proto
  ballast/v1/plan.proto
  ballast/v1/problem.proto
  ballast/v1/result.proto
  ballast/v1/scheduler_service.proto
  ballast/v1/step.proto)
target_include_directories(ballast_messages SYSTEM PUBLIC $<BUILD_INTERFACE:${generated}>)
target_link_libraries(ballast_messages PUBLIC protobuf::libprotobuf)
ballast_publish(ballast_messages)

add_library(ballast_stubs STATIC)
protobuf_generate(TARGET ballast_stubs IMPORT_DIRS . PROTOC_OUT_DIR ${generated}
  LANGUAGE grpc GENERATE_EXTENSIONS .grpc.pb.h .grpc.pb.cc
  PLUGIN "protoc-gen-grpc=$<TARGET_FILE:gRPC::grpc_cpp_plugin>"
  PROTOS ballast/v1/scheduler_service.proto)
target_link_libraries(ballast_stubs PUBLIC ballast_messages gRPC::grpc++)
ballast_publish(ballast_stubs)
