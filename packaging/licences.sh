#!/usr/bin/env bash
# Reads the paths of files that came from NuGet packages, one on each line, and writes those packages' licences into FOLDER.
# Fails on a file from no package, and on a package whose licence is not one of those accepted below.
#
#   packaging/licences.sh FOLDER < PATHS
set -euo pipefail
shopt -s nullglob nocaseglob extglob
texts="$(dirname "${BASH_SOURCE[0]}")/licences"
output=$1
accepted=(MIT BSD-2-Clause BSD-3-Clause NCSA)

# Packages that declare no SPDX name. Read the licence again for each new version.
declare -A undeclared=(
  ["ILGPU 1.5.3"]=NCSA
  ["K4os.Compression.LZ4 1.3.8"]=MIT
)

fail() {
  echo "$1" >&2
  exit 1
}

# The manifest of the package that holds a folder.
manifest_above() {
  local folder=$1 found
  while [[ $folder = /?* ]]; do
    found=("$folder"/*.nuspec)
    if [ ${#found[@]} = 1 ]; then
      echo "${found[0]}"
      return
    fi

    folder=${folder%/*}
  done

  fail "The files in $1 are from no package, so their licence is unknown."
}

# The text of a manifest's element, given its opening tag.
field() {
  tr '\r\n' '  ' < "$1" | sed -n "s|.*<$2>\([^<]*\)<.*|\1|p" | sed 's/&lt;/</g; s/&gt;/>/g; s/&amp;/\&/g'
}

# For a package that names its licence but does not carry it: the standard text under the package's own notice.
standard_text() {
  local manifest=$1 licence=$2 holder
  holder=$(field "$manifest" copyright)
  holder=${holder:-$(field "$manifest" authors)}
  if [[ $holder != *@(Copyright|©)* ]]; then holder="Copyright (c) $holder"; fi
  printf '%s\n\n' "$holder"
  cat "$texts/$licence.txt"
}

gather() {
  local manifest=$1 package=${1%/*} id version licence
  id=$(field "$manifest" id)
  version=$(field "$manifest" version)
  licence=$(field "$manifest" 'license type="expression"')
  licence=${licence:-${undeclared["$id $version"]:-unknown}}
  if [[ " ${accepted[*]} " != *" $licence "* ]]; then
    fail "The licence of $id $version is $licence. Read it, and if it lets Dtr ship the package, add it to packaging/licences.sh."
  fi

  local own=("$package"/licen[cs]e?(.txt|.md)) notices=("$package"/*@(notice|3rd-party)*)
  mkdir "$output/$id"
  if [ ${#own[@]} = 0 ]; then standard_text "$manifest" "$licence" > "$output/$id/LICENSE.txt"; fi
  for file in "${own[@]}" "${notices[@]}"; do
    install -m 644 "$file" "$output/$id"
  done

  printf '%-44s %-10s %s\n' "$id" "$version" "$licence" >> "$output/README.txt"
  if [[ $id = Microsoft.NETCore.App.Runtime.win-* ]]; then cp "$texts/windows-runtime.txt" "$output/$id/README.txt"; fi
}

manifests=$(sed 's|/[^/]*$||' | sort -u | while read -r folder; do manifest_above "$folder"; done | sort -u)
[ -n "$manifests" ] || fail "No files were listed."

mkdir -p "$output"
cat > "$output/README.txt" << 'TEXT'
Dtr's own licence is LICENSE, in the folder above. The program also holds the .NET runtime and these libraries.
Each has a folder here with its licence and notices.

TEXT

while read -r manifest; do gather "$manifest"; done <<< "$manifests"
