#!/bin/sh
# Check that requirements.lock can be installed with no compiler, on each platform and Python below.
# uv resolves the pins from wheels alone, and the script stops at the first pair that lacks one.
set -eu

platforms="
  x86_64-manylinux_2_28
  aarch64-manylinux_2_28
  aarch64-apple-darwin
  x86_64-apple-darwin
  x86_64-pc-windows-msvc
"
python_versions="3.11 3.12 3.13 3.14 3.15"
# The oldest macOS whose wheels count.
export MACOSX_DEPLOYMENT_TARGET=14.0

for platform in $platforms; do
  for version in $python_versions; do
    uv pip compile --quiet --only-binary :all: --all-extras \
      --python-version "$version" --python-platform "$platform" \
      -c requirements.lock pyproject.toml >/dev/null
    echo "Python $version on $platform: wheels for all"
  done
done
