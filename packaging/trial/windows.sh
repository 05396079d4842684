#!/usr/bin/env bash
# Tries the Windows downloads in dist/ under Wine, with no network. Run it as root. Its files stay in build/windows.
# Give the last release's installer, to try the upgrade from it.
set -euo pipefail
if (($$ != 1)); then # in namespaces of its own, which take its processes and mounts with them
    exec unshare --net --pid --fork --kill-child --mount-proc bash "$0" "$@"
fi
older=${1:+$(realpath "$1")}
cd "$(dirname "$0")/../.."
source packaging/trial/steps.sh
work=$PWD/build/windows
begin "$work"

export WINEPREFIX=$work/wine WINEDEBUG=-all WINEDLLOVERRIDES="mscoree,mshtml=;winedbg.exe=d"
drive=$WINEPREFIX/drive_c
home="$drive/Mes données é/lsdesk"
start_menu="$drive/users/root/AppData/Roaming/Microsoft/Windows/Start Menu/Programs"

# Through pipes, as Python under Wine does not start with a file for its input or output.
windows() { echo | wine "$@" 2>&1 | cat; }
installer=$(echo dist/lsdesk-*-windows-setup.exe)
install() { windows "$1" /S '/D=C:\Mes' données 'é\lsdesk'; }
is_registered() { windows reg query "HKCU\\Software\\$1" >/dev/null; }

step "Install"
windows winecfg -v win10
install "${older:-$installer}"
test -f "$start_menu/lsdesk.lnk"
test -f "$home/THIRD-PARTY-LICENCES.txt"
is_registered 'Classes\.lsdesk'

step "Install over it"
touch "$home/runtime/left over" "$home/my work.lsdesk"
install "$installer"
test ! -e "$home/runtime/left over"
windows "$home/lsdesk.exe" --version | grep -F "lsdesk $(version)"

step "The trial, from a read-only folder"
mount --bind --read-only "$home" "$home"
windows "$home/runtime/python.exe" -B packaging/trial/trial.py 'C:\Fräserei été'
umount --lazy "$home"

step "Open a project as a double click does, and plan; the installer must then refuse"
windows "$home/lsdesk-window.exe" 'C:\Fräserei été\Save.lsdesk' &
plan_in_window Save "$drive/users/root/AppData/Local/lsdesk/Logs/lsdesk.log"
install "$installer" && exit 1
wineserver --kill
wait $! || true

step "Uninstall"
windows "$home/uninstall-lsdesk.exe" /S
wineserver --wait
test "$(ls "$home")" = "my work.lsdesk"
test ! -e "$start_menu/lsdesk.lnk"
is_registered 'Classes\.lsdesk' && exit 1
test ! -e "$drive/users/root/AppData/Local/Microsoft/Windows/Fonts" # where QtAwesome would install its fonts

step "The trial of the portable zip, from a read-only folder"
stick="$drive/Clé USB é"
unzip -q dist/lsdesk-*-windows-portable.zip -d "$stick"
mount --bind --read-only "$stick" "$stick"
windows "$stick/lsdesk/runtime/python.exe" -B packaging/trial/trial.py 'C:\Portable été'

step "The Windows downloads pass."
