#!/usr/bin/env bash
# Packs Dtr, then uses the packages from outside the checkout as their users would: the tool, a C# and an F# program, and an F# script.
set -euo pipefail
checkout=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
outside=$(mktemp -d)
trap 'rm -rf "$outside"' EXIT

dotnet pack "$checkout/Dtr.sln" --output "$outside/feed" --verbosity quiet
version=$(dotnet msbuild "$checkout/src/Dtr.Core" -getProperty:Version)
cp -r "$checkout/examples" "$checkout/tests/Consumers/." "$outside"
cd "$outside"

# A cache of its own, since the usual one may hold an earlier build under the same version.
export NUGET_PACKAGES="$outside/cache"

dotnet tool install Dtr.Cli --version "$version" --tool-path tool --source feed
tool/dtr fit examples/hiv.csv --model examples/hiv.toml --method a --save regime.json | grep -F 'S1 < 259.6'
tool/dtr recommend regime.json examples/hiv-new.csv --id id | grep -F ',001,'
tool/dtr fit examples/hiv.csv --model examples/hiv-flexible-a.toml --method a | grep -F 'S2 <'
tool/dtr simulate one-decision --replicates 1000 --json | grep -F '"efficiency"'

for consumer in CSharp FSharp; do
  dotnet run --project "$consumer" -p:DtrVersion="$version" -p:RestoreAdditionalProjectSources="$outside/feed" | grep -F 'S1 < 259.6'
done

# F# Interactive finds its sources in the nuget.config above the script.
cat > nuget.config << CONFIG
<configuration><packageSources><add key="dtr" value="$outside/feed" /></packageSources></configuration>
CONFIG
dotnet fsi --warnaserror+ examples/hiv.fsx > script.txt
for line in 'S1 < 259.6' '001: give A1 = 1' '002: give A2 = 0' '003: cannot say at stage 1' 'S1: -1.'; do
  grep -F "$line" script.txt
done

for library in Core Gpu IO Reports Trees Facade FSharp; do
  package="$NUGET_PACKAGES/dtr.${library,,}/$version"
  test -s "$package/lib/net10.0/Dtr.$library.xml"
  test -s "$package/LICENSE"
  test -s "feed/Dtr.$library.$version.snupkg"
done

grep -F "id=\"Dtr.IO\" version=\"[$version]\"" "$NUGET_PACKAGES/dtr.facade/$version/dtr.facade.nuspec"
grep -F "id=\"Dtr.Facade\" version=\"[$version]\"" "$NUGET_PACKAGES/dtr.fsharp/$version/dtr.fsharp.nuspec"
if grep -F Microsoft.ML CSharp/obj/project.assets.json; then
  echo "The facade must not depend on ML.NET." >&2
  exit 1
fi
