#!/usr/bin/env bash
# Starts a ballastd of its own, and solves two examples on it.
# Usage: examples/demo.sh BIN_DIR [SECONDS_EACH]
set -euo pipefail

readonly BIN=${1:?usage: demo.sh BIN_DIR [SECONDS_EACH]}
readonly TIME_LIMIT=${2:-3}
EXAMPLES=$(dirname "${BASH_SOURCE[0]}")
WORK=$(mktemp -d)
readonly EXAMPLES WORK

touch "$WORK/log"
"$BIN/ballastd" --listen 127.0.0.1:0 --metrics-listen 127.0.0.1:0 \
  --store "sqlite:$WORK/jobs.db" >"$WORK/log" 2>&1 &
readonly SERVER=$!
trap 'kill "$SERVER" 2>/dev/null && wait "$SERVER"; rm -rf "$WORK"' EXIT

# Prints the address that the server logs once it has chosen a port.
await_address() {
  while kill -0 "$SERVER" 2>/dev/null; do
    sed -n '/"message":"listening"/s/.*"address":"\([^"]*\)".*/\1/p' "$WORK/log" | grep . && return
    sleep 0.05
  done
  echo "ballastd did not start:" >&2
  cat "$WORK/log" >&2
  return 1
}

solve() {
  set -- solve "$@" --time-limit "$TIME_LIMIT" --server "$address"
  printf '\n$ ballast %s\n\n' "$*"
  "$BIN/ballast" "$@"
}

address=$(await_address)
echo "ballastd is listening on $address."
solve "$EXAMPLES/job_shop.txt" --cv 0.2
solve "$EXAMPLES/concrete_pour.json"
printf '\nFor charts: %s solve %s --report plan.html\n' "$BIN/ballast" "$EXAMPLES/shutdown.json"
