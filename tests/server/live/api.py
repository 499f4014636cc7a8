"""A client of the service, built from the .proto files when it is imported."""

import subprocess
import tempfile
from collections.abc import Generator
from contextlib import closing
from pathlib import Path
from typing import Any

import grpc
from google.protobuf import descriptor_pb2, descriptor_pool, message_factory  # type: ignore[import]

SCHEDULER = "ballast.v1.SchedulerService"
QUEUED, RUNNING, SUCCEEDED, FAILED, CANCELLED = range(1, 6)  # Job.State
CERTIFYING = 4  # Progress.Phase
PLAN_FOUND = 1  # Outcome

# Long enough for a loaded machine. It only ends a test that has failed.
PATIENCE = 120.0

_PROTOS = {
    Path(__file__).parents[3] / "proto": ["ballast/v1/scheduler_service.proto"],
    Path("/usr/share/grpc-proto"): [
        "grpc/health/v1/health.proto",
        "grpc/reflection/v1alpha/reflection.proto",
    ],
    Path("/usr/share/gocode/src/github.com/gogo/googleapis"): [
        "google/rpc/error_details.proto",
        "google/rpc/status.proto",
    ],
}


def _load_protos() -> Any:
    pool = descriptor_pool.DescriptorPool()
    with tempfile.NamedTemporaryFile() as output:
        command = ["protoc", "--include_imports", f"--descriptor_set_out={output.name}"]
        for root, files in _PROTOS.items():
            command += [f"-I{root}", *files]
        subprocess.run(command, check=True)
        for file in descriptor_pb2.FileDescriptorSet.FromString(output.read()).file:
            pool.Add(file)
    return pool


POOL = _load_protos()
_FACTORY = message_factory.MessageFactory(POOL)


def message_type(name: str) -> Any:
    return _FACTORY.GetPrototype(POOL.FindMessageTypeByName(name))


def reason_of(error: Any) -> str:
    """The reason in a failed call's ErrorInfo."""
    return str(details_of(error, "google.rpc.ErrorInfo")[0].reason)


def details_of(error: Any, name: str) -> list[Any]:
    """The messages of that type in a failed call's details."""
    details = dict(error.trailing_metadata())["grpc-status-details-bin"]
    packed = message_type("google.rpc.Status").FromString(details).details
    return [message_type(name).FromString(p.value) for p in packed if p.type_url.endswith(name)]


class Client:
    """Calls methods by name. A request is given as its fields, with dicts for messages."""

    def __init__(self, address: str, token: str = "", tls: Any = None) -> None:
        options = [
            ("grpc.enable_http_proxy", 0),
            ("grpc.use_local_subchannel_pool", 1),
            ("grpc.max_receive_message_length", -1),
        ]
        if tls is None:
            self.channel = grpc.insecure_channel(address, options)
        else:
            self.channel = grpc.secure_channel(address, tls, options)
        self._metadata = [("authorization", f"Bearer {token}")] if token else []

    def close(self) -> None:
        self.channel.close()

    def call(self, method: str, /, timeout: float = PATIENCE, **fields: Any) -> Any:
        """Returns the response, or the stream of them."""
        described = POOL.FindServiceByName(SCHEDULER).methods_by_name[method]
        request = _FACTORY.GetPrototype(described.input_type)(**fields)
        return self.send(described, request, timeout)

    def send(self, method: Any, request: Any, timeout: float = PATIENCE) -> Any:
        streams = method.name in ("Solve", "WatchJob")
        stub = (self.channel.unary_stream if streams else self.channel.unary_unary)(
            f"/{method.containing_service.full_name}/{method.name}",
            request_serializer=type(request).SerializeToString,
            response_deserializer=_FACTORY.GetPrototype(method.output_type).FromString,
        )
        return stub(request, timeout=timeout, metadata=self._metadata)

    def create(self, problem: Any, **options: Any) -> str:
        return str(self.call("CreateJob", job={"problem": problem, "options": options}).name)

    def watch(self, name: str) -> Generator[Any, None, None]:
        stream = self.call("WatchJob", name=name)
        try:
            for response in stream:
                yield response.job
        finally:
            stream.cancel()

    def await_plan(self, name: str) -> Any:
        """Returns the job once its search has found a plan."""
        with closing(self.watch(name)) as jobs:
            return next(job for job in jobs if job.progress.HasField("robust_makespan"))

    def await_end(self, name: str) -> Any:
        return list(self.watch(name))[-1]

    def is_serving(self, service: str = "") -> bool:
        check = POOL.FindMethodByName("grpc.health.v1.Health.Check")
        request = message_type("grpc.health.v1.HealthCheckRequest")(service=service)
        response = self.send(check, request)
        return bool(response.status == response.SERVING)
