#!/usr/bin/env bash
# Builds archives of dtr that need no .NET, and their checksums. Runs on Linux, with the .NET SDK and zip.
#
#   packaging/archives.sh [FOLDER [PLATFORM...]]
#
# FOLDER is artifacts/archives by default, and the platforms are all four.
set -euo pipefail
shopt -s extglob
checkout=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
known=(linux-x64 linux-arm64 win-x64 osx-arm64)
output=$(realpath -m "${1:-$checkout/artifacts/archives}")
platforms=("${@:2}")
if [ ${#platforms[@]} = 0 ]; then platforms=("${known[@]}"); fi

for platform in "${platforms[@]}"; do
  if [[ " ${known[*]} " != *" $platform "* ]]; then
    echo "There is no archive for '$platform'. Choose from: ${known[*]}." >&2
    exit 2
  fi

  if [[ $platform = win-* ]] && ! command -v zip > /dev/null; then
    echo "The Windows archive needs zip. Install it, or name the other platforms." >&2
    exit 1
  fi
done

# Apart from the usual build, whose restored packages a publish for another platform would overwrite.
build="$checkout/artifacts/archive-build"
staging=$(mktemp -d)
trap 'rm -rf "$staging"' EXIT
version=$(dotnet msbuild "$checkout/src/Dtr.Cli" -getProperty:Version)

assemble() {
  local platform=$1 folder=$2 bin=$2/bin extension=
  if [[ $platform = win-* ]]; then extension=.exe; fi

  dotnet publish "$checkout/src/Dtr.Cli" --runtime "$platform" --artifacts-path "$build" --output "$bin" --verbosity quiet \
    -p:Archive=true -p:RunAnalyzers=false
  mv "$bin/Dtr.Cli$extension" "$bin/dtr$extension"

  # Symbols, and ML.NET's library for topic models, which nothing calls.
  rm -f "$bin"/*.{pdb,xml,dbg,dwarf} "$bin"/*LdaNative*

  grep -v -F "$build/" "$bin/shipped.txt" | bash "$checkout/packaging/licences.sh" "$folder/licences"
  rm "$bin/shipped.txt"
  cp -r "$checkout"/{LICENSE,README.md,CONTRIBUTING.md,docs,examples,scenarios} "$folder"
  chmod -R u=rwX,go=rX "$folder"
}

compress() {
  local platform=$1 name=$2
  if [[ $platform = win-* ]]; then
    zip -q -r -X "$name.zip" "$name"
  else
    tar --create --gzip --sort=name --owner=0 --group=0 --numeric-owner --file "$name.tar.gz" "$name"
  fi

  rm -r "$name"
}

cd "$staging"
for platform in "${platforms[@]}"; do
  name="dtr-$version-$platform"
  echo "Building $name"
  (cd "$checkout" && assemble "$platform" "$staging/$name")
  compress "$platform" "$name"
done

# Nothing reaches the folder unless every platform was built.
mkdir -p "$output"
mv dtr-* "$output"
cd "$output"
sha256sum dtr-"$version"-*.@(tar.gz|zip) | tee SHA256SUMS
