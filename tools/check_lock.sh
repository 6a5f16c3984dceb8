#!/bin/sh
# Resolve the pins from wheels alone, for each Python and platform that they promise. Needs uv.
set -eu
for platform in x86_64-manylinux_2_28 aarch64-manylinux_2_28 aarch64-apple-darwin x86_64-apple-darwin; do
  for version in 3.11 3.12 3.13 3.14 3.15; do
    MACOSX_DEPLOYMENT_TARGET=14.0 uv pip compile --quiet --only-binary :all: --all-extras \
      --python-version $version --python-platform $platform -c requirements.lock pyproject.toml >/dev/null
    echo "Python $version on $platform: wheels for all"
  done
done
