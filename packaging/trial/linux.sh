#!/usr/bin/env bash
# Tries the Linux downloads in dist/ in a bare Debian 12. Run it as root. Its files stay in build/linux.
# Give the last release's .deb, to try the upgrade from it.
set -euo pipefail
if (($$ != 1)); then # in namespaces of its own, which take its processes and mounts with them
    exec unshare --pid --fork --kill-child --mount-proc bash "$0" "$@"
fi
older=${1:+$(realpath "$1")}
cd "$(dirname "$0")/../.."
source packaging/trial/steps.sh
work=$PWD/build/linux bare=$PWD/build/bare-debian
begin "$work"

root=$work/root user_home="/home/zoé m"
as_root() { DEBIAN_FRONTEND=noninteractive chroot "$root" "$@" >>"$work/apt.log" 2>&1; }
as_offline_user() {
    unshare --net chroot --userspec=1000:1000 "$root" \
        env -i -C "$user_home" HOME="$user_home" PATH=/usr/bin DISPLAY="$DISPLAY" "$@"
}

if [[ ! -d $bare ]]; then
    step "Make a bare Debian, which later trials use again"
    rm -rf "$bare.draft"
    debootstrap --variant=minbase bookworm "$bare.draft" >"$work/debootstrap.log"
    mv "$bare.draft" "$bare"
fi
cp -a "$bare" "$root"
cp /etc/apt/apt.conf.d/* "$root/etc/apt/apt.conf.d" # such as a proxy
cp -r packaging/trial "$root/srv"
cp dist/*.deb "$root/srv/new.deb"
cp "${older:-$root/srv/new.deb}" "$root/srv/old.deb"
install -d --owner=1000 "$root$user_home" "$root/tmp/.X11-unix"
mount --bind /tmp/.X11-unix "$root/tmp/.X11-unix"
mount -t proc proc "$root/proc"

step "Install, and again over that"
as_root apt-get update
as_root apt-get install --yes --no-install-recommends /srv/old.deb
as_root apt-get install --yes --no-install-recommends --reinstall /srv/new.deb
as_offline_user lsdesk --version | grep -F "lsdesk $(version)"
as_root sh -c '! command -v python3'
test -f "$root/usr/share/applications/lsdesk.desktop"
test -f "$root/opt/lsdesk/THIRD-PARTY-LICENCES.txt"

step "The trial, as a user who cannot write in the installation and has no network"
as_offline_user /opt/lsdesk/runtime/python -B /srv/trial/trial.py "Fräserei été"

step "Open a project as a double click does, and plan"
as_offline_user lsdesk "Fräserei été/Save.lsdesk" &
plan_in_window Save "$root$user_home/.cache/lsdesk/log/lsdesk.log"
kill $!

step "Remove"
as_root apt-get remove --yes lsdesk
test ! -e "$root/opt/lsdesk"

step "The trial of the portable archive, with nothing compiled"
stick="/mnt/Clé USB é"
mkdir "$root$stick"
tar --extract --file dist/lsdesk-*-linux-portable.tar.xz --directory "$root$stick"
rm -r "$root$user_home/.cache"
as_offline_user "$stick/lsdesk/runtime/python" -B /srv/trial/trial.py "Portable été"

step "The Linux downloads pass."
