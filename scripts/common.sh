# shellcheck shell=bash
# What the scripts share. Sourced, never run.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
readonly root
readonly wasm_target=wasm32-unknown-unknown

have() { command -v "$1" >/dev/null; }

fail() {
  printf '%s\n' "$@" >&2
  exit 1
}

# Prints the folder of PostgreSQL's server programs, which Debian and Homebrew keep off PATH.
postgres_programs() {
  local folder
  while read -r folder; do
    if [[ -x $folder/initdb && -x $folder/pg_ctl ]]; then
      echo "$folder"
      return
    fi
  done < <(
    # A folder on the PATH may hold links to only some of the programs.
    if have initdb; then dirname "$(readlink -f "$(command -v initdb)")"; fi
    pg_config --bindir 2>/dev/null || true
    printf '%s\n' /usr/lib/postgresql/*/bin {/opt/homebrew,/usr/local}/opt/postgresql*/bin | sort -rV
  )
  return 1
}

has_wasm_target() {
  [[ -d $(rustc --print target-libdir --target "$wasm_target" 2>/dev/null) ]]
}

has_debian_package() {
  [[ $(dpkg-query --show --showformat '${db:Status-Status}' "$1" 2>/dev/null) == installed ]]
}

# Prints a Python that has paramiko. The system's packages serve only the system's own Python.
python_with_paramiko() {
  local python
  for python in /usr/bin/python3 python3; do
    "$python" -c 'import paramiko, sys; print(sys.executable)' 2>/dev/null && return
  done
  return 1
}
