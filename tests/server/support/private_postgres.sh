#!/usr/bin/env bash
# Runs a PostgreSQL server of its own in DIR, in the foreground, creating it if need be. It listens
# only on a socket in DIR, for the user "ballast", unless the options for postgres say otherwise. It
# ends when the calling process does.
set -euo pipefail
readonly dir=${1:?usage: private_postgres.sh DIR [OPTION...]}

bin=$(printf '%s\n' /usr/lib/postgresql/*/bin | sort -V | tail -n 1)
[[ -x $bin/postgres ]] || { echo "install Debian's package postgresql" >&2 && exit 1; }

run=(setpriv --pdeathsig QUIT)
if ((EUID == 0)); then # PostgreSQL refuses to run as root.
  chown -R nobody "$dir"
  run+=(--reuid nobody --regid nogroup --clear-groups)
fi

cd "$dir"
[[ -d data ]] ||
  "${run[@]}" "$bin/initdb" -D data -U ballast --auth trust --no-sync --no-locale -E UTF8 >/dev/null
exec "${run[@]}" "$bin/postgres" -D data -k "$dir" -p 5432 -c listen_addresses= "${@:2}" 2>>log
