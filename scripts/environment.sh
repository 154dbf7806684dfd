# Sourced by the other scripts: `prepare EXTRAS` makes .venv and installs wavesym into it.
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
venv="$root/.venv"
unset PYTHONDONTWRITEBYTECODE  # A module is compiled when it is first imported, and only once.

prepare() {
  local stamp="$venv/installed-$1" python
  cmp -s "$root/pyproject.toml" "$stamp" && return
  if [ ! -x "$venv/bin/pip" ]; then
    for python in "${PYTHON:-python3}" python python3.{14,13,12,11} ""; do
      "$python" -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null && break
    done
    [ -n "$python" ] || { echo "wavesym needs Python 3.11 or later; set PYTHON to one." >&2; exit 2; }
    "$python" -m venv "$venv" >&2
  fi
  echo "Installing wavesym[$1] into .venv" >&2
  "$venv/bin/pip" install --quiet --disable-pip-version-check --no-compile \
    --editable "$root[$1]" >&2
  cp "$root/pyproject.toml" "$stamp"
}
