# Standard messages that Debian ships as .proto files but not as libraries.

find_path(GOOGLEAPIS_PROTO_DIR google/rpc/error_details.proto REQUIRED
  PATHS /usr/share/gocode/src/github.com/gogo/googleapis
  DOC "Holds google/rpc/*.proto (Debian: golang-github-gogo-googleapis-dev)")
find_path(GRPC_PROTO_DIR grpc/health/v1/health.proto REQUIRED
  PATHS /usr/share/grpc-proto
  DOC "Holds grpc/health/v1/health.proto (Debian: grpc-proto)")

# ballast_standard_protos(name STATIC|OBJECT root file...)
function(ballast_standard_protos name type root)
  set(generated ${PROJECT_BINARY_DIR}/generated)
  list(TRANSFORM ARGN PREPEND ${root}/ OUTPUT_VARIABLE protos)
  list(TRANSFORM ARGN REPLACE "(.+)\\.proto" "${generated}/\\1.pb.cc" OUTPUT_VARIABLE sources)
  list(TRANSFORM ARGN REPLACE "(.+)\\.proto" "${generated}/\\1.pb.h" OUTPUT_VARIABLE headers)
  # protobuf_generate misplaces the output of files from outside the source tree.
  add_custom_command(OUTPUT ${sources} ${headers} DEPENDS ${protos}
    COMMAND protobuf::protoc -I ${root} --cpp_out ${generated} ${protos} VERBATIM)
  add_library(${name} ${type} ${sources})
  target_include_directories(${name} SYSTEM PUBLIC ${generated})
  target_link_libraries(${name} PUBLIC protobuf::libprotobuf)
endfunction()

ballast_standard_protos(ballast_error_messages STATIC ${GOOGLEAPIS_PROTO_DIR}
  google/rpc/error_details.proto google/rpc/status.proto)

# Nothing calls it: being linked in is what lets reflection describe the health service.
ballast_standard_protos(ballast_health_messages OBJECT ${GRPC_PROTO_DIR} grpc/health/v1/health.proto)
