#!/usr/bin/env bash
# Checks the R package against this checkout's dtr: R CMD check with its tests, examples and vignette; lintr; and the docs' R snippets.
# DTR_PATH may name another dtr, such as an unpacked archive's.
set -euo pipefail
cd "$(dirname "$0")/.."
export CI=true LC_ALL=C.UTF-8

needed=(bit64 generics haven jsonlite knitr lintr processx ps rmarkdown testthat tibble withr)
has_all='quit(status = !all(commandArgs(TRUE) %in% .packages(all.available = TRUE)))'
if ! command -v pandoc > /dev/null || ! Rscript -e "$has_all" "${needed[@]}" 2> /dev/null; then
    as_root=$([ "$(id -u)" = 0 ] || echo sudo)
    $as_root apt-get update -qq
    $as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends r-base-core pandoc "${needed[@]/#/r-cran-}"
fi

if [ -z "${DTR_PATH:-}" ]; then
    dotnet build src/Dtr.Cli --verbosity quiet
    export DTR_PATH=$PWD/artifacts/bin/Dtr.Cli/release/Dtr.Cli
    export DOTNET_ROOT=${DOTNET_ROOT:-$(dirname "$(readlink -f "$(command -v dotnet)")")}
fi

checkout=$PWD
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

# The check would ask CRAN for its list of packages, so it is given an empty one. The build has just run the vignette.
mkdir -p cran/src/contrib
touch cran/src/contrib/PACKAGES
echo "options(repos = c(CRAN = 'file://$work/cran'))" > profile.R
R CMD build "$checkout/r"
if ! R_PROFILE_USER=$work/profile.R R CMD check --no-manual --no-vignettes dtr_*.tar.gz; then
    cat dtr.Rcheck/tests/*.Rout.fail 2> /dev/null || true
    exit 1
fi
grep '^\[ FAIL' dtr.Rcheck/tests/testthat.Rout | tail -n 1
if ! grep -q '^Status: OK$' dtr.Rcheck/00check.log; then
    echo "R CMD check has warnings or notes." >&2
    exit 1
fi

# The check installed the package there.
export R_LIBS=$work/dtr.Rcheck${R_LIBS:+:$R_LIBS}
Rscript -e 'lints <- lintr::lint_package(commandArgs(TRUE)); print(lints); quit(status = length(lints) > 0)' "$checkout/r"

cp -r "$checkout/examples" .
mapfile -t pages < <(grep -lF 'library(dtr)' "$checkout"/docs/*.md "$checkout/README.md")
Rscript "$checkout/.ci/snippets.R" "${pages[@]}"
