#!/bin/sh
# Make sure that the interpreter of the Makefile can run one group of targets, such as "core".
set -eu
group=$1
newest_pinned=15
marker=.venv/.created

fail() { echo "coopamc: $*" >&2; exit 1; }
minor() { "$1" -c 'import sys; print(sys.version_info[1] * (sys.version_info[0] == 3))' 2>/dev/null || echo 0; }
can_build() { [ "$(minor "$1")" -ge 11 ] && "$1" -c 'import ensurepip, venv' 2>/dev/null; }

check_named_python() {
  [ "$(minor "$COOPAMC_PYTHON")" -ge 11 ] ||
    fail "PYTHON=$COOPAMC_PYTHON is not Python 3.11 or later; name another, or leave PYTHON out"
  exec "$COOPAMC_PYTHON" tools/missing_packages.py "$group"
}

# python3 if the pins cover it, then the newest that they cover, then any newer one.
find_python() {
  newer=
  for name in python3 python3.15 python3.14 python3.13 python3.12 python3.11 python 'python3.[1-9][0-9]'; do
    IFS=:
    for folder in $PATH; do
      unset IFS
      for path in "$folder"/$name; do
        [ -x "$path" ] && can_build "$path" || continue
        if [ "$(minor "$path")" -le $newest_pinned ]; then echo "$path"; return; fi
        newer=${newer:-$path}
      done
    done
  done
  [ -n "$newer" ] || fail "found no Python 3.11 or later with the venv module on the PATH." \
    "Install one, or name it: make figures BASE_PYTHON=/path/to/python3.13"
  echo "$newer"
}

# The marker holds the folder and the interpreter that .venv was built for.
is_sound() {
  [ "$(minor .venv/bin/python)" -ge 11 ] && [ -x .venv/bin/pip ] || return 1
  if [ -s $marker ]; then
    [ "$(sed -n 1p $marker)" = "$(pwd -P)" ] || return 1
  else
    grep -qF "$(pwd -P)/.venv" .venv/bin/activate || return 1
  fi
  [ -z "$COOPAMC_BASE_PYTHON" ] || [ "$(sed -n 2p $marker)" = "$COOPAMC_BASE_PYTHON" ]
}

build() {
  base=${COOPAMC_BASE_PYTHON:-$(find_python)}
  can_build "$base" || fail "BASE_PYTHON=$base is not Python 3.11 or later with the venv module"
  # An activated .venv puts its own python first on the PATH, and is about to go.
  real=$("$base" -c 'import sys; print(sys._base_executable)')
  echo "Building .venv with $real"
  rm -rf .venv
  mkdir .venv
  printf '%s\n%s\n' "$(pwd -P)" "$base" >$marker
  "$real" -m venv .venv
}

install() {
  stamp=.venv/.has-$group
  [ -f "$stamp" ] && [ -z "$(find pyproject.toml requirements.lock -newer "$stamp")" ] && return
  project=".[$group]"
  [ "$group" != core ] || project=.
  version=$(minor .venv/bin/python)
  if [ "$version" -le $newest_pinned ]; then
    echo "Installing the pinned packages ($group) into .venv"
    set -- -c requirements.lock
  else
    echo "The pins cover Python 3.11 to 3.$newest_pinned, so Python 3.$version gets the version ranges of pyproject.toml"
  fi
  .venv/bin/python -m pip --version >/dev/null 2>&1 || .venv/bin/python -m ensurepip >/dev/null
  .venv/bin/python -m pip install --quiet "$@" -e "$project"
  touch "$stamp"
}

: "${COOPAMC_PYTHON:=}" "${COOPAMC_BASE_PYTHON:=}"
[ -z "$COOPAMC_PYTHON" ] || check_named_python
if [ -f $marker ]; then
  is_sound || build
elif [ -e .venv ] || [ -L .venv ]; then
  [ "$(minor .venv/bin/python)" -ge 11 ] && [ -z "$COOPAMC_BASE_PYTHON" ] ||
    fail ".venv was not made by this Makefile, which will not replace it, and it needs a working" \
      "Python 3.11 or later. Move it away, or use PYTHON=/path/to/python"
else
  build
fi
install
