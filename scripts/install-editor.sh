#!/usr/bin/env bash
# Installs code-server, a real VS Code build, into .editor/ for the editor tests.
# It needs g++, make, python3 and Node's headers. Later code-servers need a later Node.
set -euo pipefail
cd "$(dirname "$0")/.."

version=4.100.3
stamp="$PWD/.editor/installed-$version"
[ -e "$stamp" ] && exit 0

# Node's own headers save node-gyp a download.
prefix="$(node -p 'path.resolve(process.execPath, "../..")')"
[ -e "$prefix/include/node/node.h" ] && export npm_config_nodedir="$prefix"

mkdir -p .editor
cd .editor
echo '{"private":true}' >package.json
npm install --ignore-scripts --no-audit --no-fund -E "code-server@$version" "@vscode/ripgrep-linux-$(node -p process.arch)@1.18.0"
npm_config_build_from_source=true npm rebuild argon2
ripgrep="$PWD/node_modules/@vscode/ripgrep-linux-$(node -p process.arch)/bin"

cd node_modules/code-server/lib/vscode
npm install --omit=dev --ignore-scripts --no-audit --no-fund
(cd extensions && npm install --omit=dev --ignore-scripts --no-audit --no-fund)
JOBS=2 npm rebuild @vscode/spdlog native-watchdog
ln -sfn node_modules node_modules.asar
ln -sfn "$ripgrep" node_modules/@vscode/ripgrep/bin
touch "$stamp"
