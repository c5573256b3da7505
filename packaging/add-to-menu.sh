#!/bin/sh
# Puts the bundle that this script lies in into the user's application menu.
set -eu
here=$(cd "$(dirname "$0")" && pwd)
share=${XDG_DATA_HOME:-$HOME/.local/share}
mkdir -p "$share/applications" "$share/icons/hicolor/scalable/apps"
cp "$here/portapp.svg" "$share/icons/hicolor/scalable/apps/"
{ grep -v '^Exec=' "$here/portapp.desktop"; printf 'Exec="%s/portapp" %%f\n' "$here"; } > "$share/applications/portapp.desktop"
