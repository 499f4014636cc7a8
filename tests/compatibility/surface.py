"""What programs rely on, as sets of facts. A release is compatible if it has lost none of them."""

import os
import re
import subprocess
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from google.protobuf import descriptor_pb2  # type: ignore[import]
from live.api import Client
from live.problems import job_shop
from live.processes import Server

ROOT = Path(__file__).resolve().parents[2]
RELEASES = Path(__file__).with_name("releases")
BIN = Path(os.environ["BALLASTD"]).parent


def describe_api(protos: Path = ROOT / "proto") -> bytes:
    """A serialised FileDescriptorSet, which `buf breaking --against` also reads."""
    files = sorted(str(path.relative_to(protos)) for path in protos.rglob("*.proto"))
    with tempfile.NamedTemporaryFile() as output:
        command = ["protoc", "--include_imports", f"--descriptor_set_out={output.name}", *files]
        subprocess.run(command, cwd=protos, check=True)
        return output.read()


def api_facts(descriptors: bytes) -> set[str]:
    """All that the wire format, the JSON form and generated code depend on."""
    facts = set()
    files = {f.name: f for f in descriptor_pb2.FileDescriptorSet.FromString(descriptors).file}
    for file in files.values():
        if not file.name.startswith("ballast/"):
            continue
        java = file.options
        java_package = java.java_package or file.package
        facts.add(f"{file.name}: Java {java_package} {java.java_outer_classname}")
        facts.add(f"{file.name}: Java in many files: {java.java_multiple_files}")
        parts = list(_calls(file))
        # Generated code offers the types of a public import as the file's own.
        for source in (file, *(files[file.dependency[i]] for i in file.public_dependency)):
            parts += _types(source.package, source.message_type, source.enum_type)
        facts.update(f"{file.name}: {part}" for part in parts)
    return facts


def _types(scope: str, messages: Any, enums: Any) -> Iterator[str]:
    for enum in enums:
        yield from (f"{scope}.{enum.name}.{value.name} = {value.number}" for value in enum.value)
    for message in messages:
        name = f"{scope}.{message.name}"
        yield f"message {name}"
        for field in message.field:
            # An `optional` field has a oneof of its own, so this covers presence too.
            oneof = message.oneof_decl[field.oneof_index] if field.HasField("oneof_index") else None
            yield (
                f"{name}.{field.name} = {field.number}: {field.Label.Name(field.label)} "
                f"{field.type_name or field.Type.Name(field.type)}, in JSON {field.json_name}, "
                f"in oneof {oneof and oneof.name}"
            )
        yield from _types(name, message.nested_type, message.enum_type)


def _calls(file: Any) -> Iterator[str]:
    for service in file.service:
        for call in service.method:
            yield (
                f"rpc {file.package}.{service.name}.{call.name}"
                f"({'stream ' * call.client_streaming}{call.input_type}) "
                f"returns ({'stream ' * call.server_streaming}{call.output_type})"
            )


def program_facts() -> set[str]:
    """The commands, flags, variables, schedule columns and metrics of the built programs."""
    commands = re.findall(r"^  ([a-z]+)  ", _output("ballast", "--help"), re.MULTILINE)
    facts = {*_schedule_columns(), *_metrics()}
    for command in (["ballastd"], ["ballast"], *(["ballast", name] for name in commands)):
        text = _output(*command, "--help")
        names = re.findall(r"(?m)(?:(?<=^  )|(?<=,))--?[a-z][a-z-]*|BALLAST_[A-Z_]+", text)
        for flag, choices in re.findall(r"^  (--[a-z-]+) ([a-z-]+\|[a-z|-]+)", text, re.MULTILINE):
            names += [f"{flag} {choice}" for choice in choices.split("|")]
        facts.update(" ".join([*command, name]) for name in names)
    return facts


def _output(program: str, *arguments: str) -> str:
    return subprocess.check_output([str(BIN / program), *arguments], text=True)


def _schedule_columns() -> list[str]:
    with tempfile.NamedTemporaryFile("r", encoding="utf-8-sig") as schedule:
        slab = str(ROOT / "examples/small_slab.json")
        _output("ballast", "solve", slab, "--quiet", "--schedule", schedule.name)
        return [f"schedule column {name}" for name in schedule.readline().strip().split(",")]


def _metrics() -> list[str]:
    with tempfile.TemporaryDirectory() as folder:
        server = Server(f"sqlite:{folder}/jobs.db")
        client = Client(server.address)
        try:
            client.await_end(client.create(job_shop(2), iterations=1))
            series = [name for name in server.metrics() if name.startswith("ballast_")]
        finally:
            client.close()
            server.close()
    return ["metric " + re.sub(r'="[^"]*"', "", name) for name in series]
