#!/bin/sh
# Usage: python.sh TOOL
# Installs the Python package by each recipe of its page, outside the checkout, and tests it.
set -eu
KMPS_TOOL=$(realpath "$1")
. tests/install/recipes.sh

# Unoptimised, so that cargo's cache has most of it.
export KMPS_TOOL MATURIN_PEP517_ARGS='--profile dev' PIP_DISABLE_PIP_VERSION_CHECK=1 PYTHONDONTWRITEBYTECODE=1

# new_environment NAME: pip and python are then those of an empty environment.
new_environment() {
    python3 -m venv "$work/$1"
    PATH=$work/$1/bin:$PATH
}

# runs_the_readme: in a folder with the example's data, and no source.
runs_the_readme() {
    cd "$work/user"
    recipe README.md 'import kmps' >example.py
    expect 5 "$(wc -l <example.py)"
    expect "$(sed -n 's/.*  # //p' example.py)" "$(python -W error example.py)"
}

mkdir -p "$work/user/examples-c"
cp -R examples-c/data "$work/user/examples-c"

fresh_tree "$work/source"
new_environment from-wheel
follow docs/python.md 'pip wheel'
ls dist/kmps-*-cp310-abi3-*.whl >/dev/null || fail "the wheel is not abi3: $(ls dist)"
runs_the_readme
{
    recipe docs/python.md 'kmps.Model('
    recipe docs/python.md 'kmps.Patterns('
} >guide.py
quietly python -W error guide.py
for licence in LICENSE-APACHE LICENSE-MIT notices/python.yml; do
    cmp "$checkout/$licence" "$work"/from-wheel/lib/*/site-packages/kmps-*.dist-info/licenses/$licence
done

quietly pip install --requirement "$checkout/python/tests/requirements.txt"
python -m pytest --quiet -W error -p no:cacheprovider "$checkout/python/tests"
quietly python -m mypy.stubtest kmps
quietly python -m mypy --strict guide.py

fresh_tree "$work/repository"
git init --quiet
git add --all
git -c user.name=test -c user.email=test@example.invalid commit --quiet --message 'The sources'
cd "$work/user"
new_environment from-git
follow docs/python.md 'git+URL' "s|URL|file://$work/repository|"
runs_the_readme
echo "the Python package installs from its wheel and by URL"
