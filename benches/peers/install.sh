#!/bin/sh
# install.sh FOLDER: installs the peers and their data. Debian's packages go to the system, and
# Python's to a virtual environment in FOLDER. What is already there is left alone.
set -eu
here=$(dirname "$0")

"$here/../../packaging/apt-install.sh" \
    bedtools hmmer hmmer-examples libedlib-dev qcat-examples tabix \
    bible-kjv bowtie2-examples cmake g++ libfst-dev libfst-tools python3-dev python3-venv ragout-examples

if ! cmp -s "$here/requirements.txt" "$1/requirements.txt"; then
    python3 -m venv "$1"
    "$1/bin/pip" install --quiet --requirement "$here/requirements.txt"
    cp "$here/requirements.txt" "$1/"
fi
