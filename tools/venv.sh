#!/bin/sh
# Make sure that the Makefile's interpreter has the packages of one group of targets.
#
# Usage, from the repository's root: sh tools/venv.sh GROUP
# GROUP is "core" or the name of an extra in pyproject.toml. The Makefile passes two options:
#   COOPAMC_PYTHON       PYTHON=...: only check this interpreter, and install nothing.
#   COOPAMC_BASE_PYTHON  BASE_PYTHON=...: build .venv from this interpreter.
# Without the first, the script builds or repairs .venv as needed, and installs the group into it.
set -eu

group=$1
named_python=${COOPAMC_PYTHON:-}
named_base=${COOPAMC_BASE_PYTHON:-}

# The x of Python 3.x: the oldest that the project supports, and the newest that the lock covers.
oldest_minor=11
newest_pinned_minor=15
# This file marks a .venv that the script built, and may therefore delete. Line 1 is the folder of
# the clone at that time, and line 2 the base interpreter. An older marker is empty.
marker=.venv/.created

# Print the arguments as one line of error, and exit.
fail() {
  echo "coopamc: $*" >&2
  exit 1
}

# Print x if the command $1 is Python 3.x, and 0 if it is another Python or does not run.
minor_version() {
  program='import sys; print(sys.version_info[1] if sys.version_info[0] == 3 else 0)'
  "$1" -c "$program" 2>/dev/null || echo 0
}

# Succeed if the command $1 is a Python that the project supports.
is_supported() {
  [ "$(minor_version "$1")" -ge "$oldest_minor" ]
}

# Succeed unless the Python $1 is newer than those that requirements.lock covers.
is_pinned() {
  [ "$(minor_version "$1")" -le "$newest_pinned_minor" ]
}

# Succeed if $1 is a supported Python that can make an environment. Debian's may lack these modules.
can_build_venv() {
  is_supported "$1" && "$1" -c 'import ensurepip, venv' 2>/dev/null
}

# Fail unless the interpreter of PYTHON=... is supported and has the group's packages.
check_named_python() {
  if ! is_supported "$named_python"; then
    fail "PYTHON=$named_python is not Python 3.$oldest_minor or later;" \
      "name another, or leave PYTHON out"
  fi
  "$named_python" tools/missing_packages.py "$group"
}

# Print the path of an interpreter on the PATH that can build .venv, or fail. The names below are
# tried in order, and the first interpreter that the lock covers wins. If the lock covers none, the
# first newer one is taken.
find_base_python() {
  first_unpinned=
  for pattern in python3 python3.15 python3.14 python3.13 python3.12 python3.11 python \
    'python3.[1-9][0-9]'; do
    IFS=: # Split the PATH at its colons, and at nothing else.
    for folder in $PATH; do
      unset IFS
      # The pattern is unquoted so that the shell expands the last one.
      for candidate in "$folder"/$pattern; do
        if [ ! -x "$candidate" ] || ! can_build_venv "$candidate"; then
          continue
        fi
        if is_pinned "$candidate"; then
          echo "$candidate"
          return
        fi
        if [ -z "$first_unpinned" ]; then
          first_unpinned=$candidate
        fi
      done
    done
  done
  if [ -z "$first_unpinned" ]; then
    fail "found no Python 3.$oldest_minor or later with the venv module on the PATH." \
      "Install one, or name it: make figures BASE_PYTHON=/path/to/python3.13"
  fi
  echo "$first_unpinned"
}

# Succeed if the clone is still where it was when .venv was built. An environment cannot be moved.
venv_was_built_here() {
  if [ -s "$marker" ]; then
    [ "$(sed -n 1p "$marker")" = "$(pwd -P)" ]
  else
    grep -qF "$(pwd -P)/.venv" .venv/bin/activate
  fi
}

# Succeed if our own .venv works, has not moved, and comes from BASE_PYTHON if that is given.
venv_can_stay() {
  is_supported .venv/bin/python || return 1
  [ -x .venv/bin/pip ] || return 1
  venv_was_built_here || return 1
  if [ -n "$named_base" ]; then
    [ "$(sed -n 2p "$marker")" = "$named_base" ]
  fi
}

# Delete any .venv, and make a new one that has only pip. Nothing is deleted if no base will do.
build_venv() {
  base=$named_base
  if [ -z "$base" ]; then
    base=$(find_base_python)
  fi
  if ! can_build_venv "$base"; then
    fail "BASE_PYTHON=$base is not Python 3.$oldest_minor or later with the venv module"
  fi
  # If .venv is activated, the base may be the python inside it, which is about to be deleted.
  real_base=$("$base" -c 'import sys; print(sys._base_executable)')
  echo "Building .venv with $real_base"
  rm -rf .venv
  mkdir .venv
  # The marker comes first, so that an interrupted build is known to be ours, and is repaired.
  printf '%s\n%s\n' "$(pwd -P)" "$base" >"$marker"
  "$real_base" -m venv .venv
}

# Fail if a .venv that someone else made would have to be replaced: it is broken or too old, or
# BASE_PYTHON is given.
check_foreign_venv() {
  if ! is_supported .venv/bin/python || [ -n "$named_base" ]; then
    fail ".venv was not made by this Makefile, which will not replace it, and it needs a working" \
      "Python 3.$oldest_minor or later. Move it away, or use PYTHON=/path/to/python"
  fi
}

# Succeed if the stamp $1 is newer than the project's requirements, and every package that it lists
# is still installed. Another tool, such as uv sync, may have removed or replaced some.
stamp_holds() {
  [ -s "$1" ] || return 1
  [ -z "$(find pyproject.toml requirements.lock -newer "$1")" ] || return 1
  while IFS= read -r package; do
    [ -e "$package" ] || return 1
  done <"$1"
}

# Install the project, in editable form, and the group's packages into .venv, unless they are there.
install_group() {
  stamp=.venv/.has-$group
  if stamp_holds "$stamp"; then
    return
  fi

  if [ "$group" = core ]; then
    project=.
  else
    project=".[$group]"
  fi
  # Someone else's environment may have no pip.
  if ! .venv/bin/python -m pip --version >/dev/null 2>&1; then
    .venv/bin/python -m ensurepip >/dev/null
  fi
  if is_pinned .venv/bin/python; then
    echo "Installing the pinned packages ($group) into .venv"
    .venv/bin/python -m pip install --quiet -c requirements.lock -e "$project"
  else
    echo "The pins cover Python 3.$oldest_minor to 3.$newest_pinned_minor, so" \
      "Python 3.$(minor_version .venv/bin/python) gets the version ranges of pyproject.toml"
    .venv/bin/python -m pip install --quiet -e "$project"
  fi
  printf '%s\n' .venv/lib/*/site-packages/*.dist-info >"$stamp"
}

if [ -n "$named_python" ]; then
  check_named_python
  exit
fi

if [ -f "$marker" ]; then
  if ! venv_can_stay; then
    build_venv
  fi
elif [ -e .venv ] || [ -L .venv ]; then # -L also sees a link whose target is gone.
  check_foreign_venv
else
  build_venv
fi
install_group
