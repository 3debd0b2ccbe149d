# shellcheck shell=bash
# Sourced from the root of the checkout. Gives the tests ReadStat, which reads Stata, SPSS and SAS files.

if ! /sbin/ldconfig -p | grep libreadstat.so.1 > /dev/null; then
    as_root=$([ "$(id -u)" = 0 ] || echo sudo)
    $as_root apt-get update -qq
    $as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends libreadstat1
fi
