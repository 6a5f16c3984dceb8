#!/bin/sh
# Fail if the site already shows a descendant of the checked-out commit, as when an old run of the
# workflow is repeated. Run it in a clone with the whole history and every branch.
set -eu

# Publishing replaces the branch `colab` by one commit, whose subject ends with the published hash.
if ! git rev-parse --quiet --verify origin/colab >/dev/null; then
  exit 0 # Nothing has been published yet.
fi
subject=$(git log -1 --format=%s origin/colab)
published=${subject##* }
checked_out=$(git rev-parse HEAD)

if ! git cat-file -e "$published" 2>/dev/null; then
  exit 0 # The published commit has left the history, so it cannot descend from this one.
fi
if [ "$published" != "$checked_out" ] && git merge-base --is-ancestor "$checked_out" "$published"; then
  echo "coopamc: the site shows $published, which is later than $checked_out, so it stays" >&2
  exit 1
fi
