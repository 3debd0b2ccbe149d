#!/usr/bin/env bash
# Builds the archives, and runs them as their users would, against the ordinary build: the x64 one where there is no .NET, the ARM one
# under qemu, and the Windows one under Wine. Nothing can run the macOS one, so only its signature is checked.
#
#   .ci/archives.sh [FOLDER]    With a folder, checks the archives that are already there.
set -euo pipefail
checkout=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
archives=$(realpath -m "${1:-$checkout/artifacts/archives}")
cd "$checkout"

needed=(bubblewrap qemu-user libc6-arm64-cross libstdc++6-arm64-cross libgcc-s1-arm64-cross wine wine64 zip unzip libssl3 libreadstat1)
if [ "$(dpkg-query --show --showformat='${db:Status-Status}\n' "${needed[@]}" 2> /dev/null | grep -cx installed)" != ${#needed[@]} ]; then
  as_root=$([ "$(id -u)" = 0 ] || echo sudo)
  $as_root apt-get update -qq
  $as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${needed[@]}"
fi

if [ $# = 0 ]; then bash packaging/archives.sh; fi
dotnet build src/Dtr.Cli --verbosity quiet
version=$(dotnet msbuild src/Dtr.Cli -getProperty:Version)

outside=$(mktemp -d)
export WINEPREFIX="$outside/wine" WINEDEBUG=-all
trap 'wineserver --kill 2> /dev/null || true; rm -rf "$outside"' EXIT

# A space and an accent, as in many a user's home folder.
home="$outside/Mes études"
export LC_ALL=C.UTF-8
mkdir "$home"
trees=(examples/hiv.csv --model examples/hiv-flexible-q.toml)

fail() {
  echo "$1" >&2
  exit 1
}

# Where a platform's archive is unpacked.
folder() { echo "$home/dtr-$version-$1"; }

unpack() {
  (cd "$archives" && sha256sum --check --strict SHA256SUMS)
  unzip -q "$archives/dtr-$version-win-x64.zip" -d "$home"
  for platform in linux-x64 linux-arm64 osx-arm64; do
    tar --extract --file "$archives/dtr-$version-$platform.tar.gz" --directory "$home"
  done

  cp -r "$(folder linux-x64)/examples" tests/data/formats "$home"
  gzip --stdout "$home/examples/hiv.csv" > "$home/données.csv.gz"
}

# Runs a command in a root that holds only the home folder, the C and C++ libraries and OpenSSL: no .NET, ICU or ReadStat.
bare() {
  local mounts=() openssl=/usr/lib/x86_64-linux-gnu/libssl.so.3 library
  for library in $openssl $(ldd "$(folder linux-x64)/bin/dtr" $openssl | grep -o '/[^ ]* (' | tr -d '(' | sort -u); do
    mounts+=(--ro-bind "$library" "$library")
  done

  bwrap --clearenv "${mounts[@]}" --proc /proc --dev /dev --bind "$home" "$home" --chdir "$home" "$@"
}

# Debian's libraries for ARM are unpacked and not installed, so that the machine's own packages stay as they are.
arm_apt() {
  mkdir -p "$outside/apt/lists/partial"
  apt-get -qq -o APT::Architecture=arm64 -o APT::Architectures=arm64 -o APT::Sandbox::User="$(id -un)" \
    -o Dir::State="$outside/apt" -o Dir::State::status=/dev/null -o Dir::Cache="$outside/apt" "$@"
}

add_arm_libraries() {
  arm_apt download "$@"
  for package in "$@"; do dpkg-deb --extract "$package"_*.deb "$outside/arm"; done
}

# dtr PLATFORM ARGUMENT...: beside the platforms, "ordinary" is the usual build, and "installed" is linux-x64 with this system's libraries.
dtr() {
  local platform=$1
  shift
  case $platform in
    ordinary) "$checkout/artifacts/bin/Dtr.Cli/release/Dtr.Cli" "$@" ;;
    linux-x64) bare "$(folder linux-x64)/bin/dtr" "$@" ;;
    installed) "$(folder linux-x64)/bin/dtr" "$@" ;;

    # The runtime maps its code twice, as writable and as executable. Under Wine 8 it then crashes on freeing a compiled method.
    win-x64) DOTNET_EnableWriteXorExecute=0 wine "$(folder win-x64)/bin/dtr.exe" "$@" ;;

    # Under qemu it can neither do that nor reserve its usual address space.
    linux-arm64)
      DOTNET_EnableWriteXorExecute=0 DOTNET_GCHeapHardLimit=0x40000000 qemu-aarch64 -L /usr/aarch64-linux-gnu \
        -E LD_LIBRARY_PATH="$outside/arm/usr/lib/aarch64-linux-gnu:$outside/arm/lib/aarch64-linux-gnu" "$(folder linux-arm64)/bin/dtr" "$@"
      ;;
  esac < /dev/null
}

# printed PLATFORM ARGUMENT...: the result and the warnings, but for the time taken. The command must succeed.
printed() {
  dtr "$@" > printed.txt 2>&1 || fail "$(cat printed.txt)"$'\n'"Failed on $*"
  grep -v '"seconds":' printed.txt
}

# same PLATFORM ARGUMENT...: prints exactly what the ordinary build does.
same() {
  echo "$1: ${*:2}"
  printed ordinary "${@:2}" > expected.txt
  printed "$@" > actual.txt
  diff expected.txt actual.txt
}

# refuses TEXT PLATFORM ARGUMENT...: ends with exit code 1, and one line that holds the text.
refuses() {
  local status=0
  dtr "${@:2}" > actual.txt 2> error.txt || status=$?
  cat error.txt
  if [ $status != 1 ] || [ -s actual.txt ] || [ "$(wc -l < error.txt)" != 1 ] || ! grep -q "^error: .*$1" error.txt; then
    fail "$2 did not refuse with '$1'."
  fi
}

check_results() {
  local platform=$1
  same "$platform" simulate hiv --replicates 200 --backend cpu --json
  same "$platform" recommend regime.json examples/hiv-new.csv --id id
  same "$platform" recommend trees.json examples/hiv-new.csv --id id

  # Fits use the system's logarithm and exponential, so only their printed digits must agree.
  same "$platform" fit données.csv.gz --model examples/hiv.toml --method a
  same "$platform" fit formats/trial.parquet --model formats/model.toml

  # The other way round: trees grown and saved there give the ordinary build's advice here.
  printed "$platform" fit "${trees[@]}" --save "$platform.json" --report "$platform.html" > /dev/null
  grep -q '<svg' "$platform.html"
  printed ordinary recommend trees.json examples/hiv.csv --stage 2 > expected.txt
  printed ordinary recommend "$platform.json" examples/hiv.csv --stage 2 > actual.txt
  diff expected.txt actual.txt
}

check_absent_libraries() {
  for platform in linux-x64 linux-arm64 win-x64; do
    refuses 'ReadStat library, which is not installed' $platform describe formats/stata-14.dta
  done

  rm "$(folder linux-x64)/bin/libFastTreeNative.so" "$(folder win-x64)/bin/FastTreeNative.dll"
  for platform in linux-x64 win-x64; do
    refuses 'boosted trees, which need .*FastTreeNative' $platform fit "${trees[@]}"
    same $platform recommend trees.json examples/hiv-new.csv --id id
  done
}

check_readstat() {
  local fit=(fit formats/stata-14.dta --model formats/model.toml)
  same installed "${fit[@]}"
  add_arm_libraries libreadstat1 zlib1g
  same linux-arm64 "${fit[@]}"
}

check_licences() {
  for platform in linux-x64 linux-arm64 win-x64 osx-arm64; do
    cmp "$checkout/LICENSE" "$(folder $platform)/LICENSE"
    for file in "Microsoft.NETCore.App.Runtime.$platform/THIRD-PARTY-NOTICES.TXT" ILGPU/LICENSE.txt Snappier/LICENSE.txt; do
      test -s "$(folder $platform)/licences/$file"
    done
  done

  mkdir unlicensed
  echo '<id>Some.Library</id><version>1.0.0</version>' > unlicensed/some.library.nuspec
  if bash "$checkout/packaging/licences.sh" gathered <<< "$PWD/unlicensed/Some.dll" 2> error.txt; then
    fail "A package with no licence was accepted."
  fi

  grep -q 'Some.Library 1.0.0 is unknown' error.txt
}

unpack
dotnet run --file .ci/MacSignature.cs -- "$(folder osx-arm64)/bin/dtr"
cd "$home"
check_licences

printed ordinary fit examples/hiv.csv --model examples/hiv.toml --method a --save regime.json | grep -F 'S1 < 259.6'
printed ordinary fit "${trees[@]}" --save trees.json > /dev/null

arm_apt update
add_arm_libraries libssl3

# Wine would otherwise offer to download Mono and Gecko.
WINEDLLOVERRIDES='mscoree=;mshtml=' wineboot --init < /dev/null > /dev/null 2>&1
for platform in linux-x64 linux-arm64 win-x64; do check_results $platform; done
check_absent_libraries
check_readstat
echo "The archives pass."
