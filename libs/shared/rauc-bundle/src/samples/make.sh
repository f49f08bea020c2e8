#!/bin/sh
# Makes the samples beside it again. They were made with RAUC 1.8 and mksquashfs 4.5.1.
set -eu
samples=$(cd "$(dirname "$0")" && pwd)
work=$(mktemp -d)
trap 'rm -r "$work"' EXIT
cd "$work"

openssl req -x509 -newkey rsa:2048 -nodes -subj '/CN=Pawl samples' -keyout key.pem -out cert.pem
mkdir content
# RAUC refuses a verity bundle whose squashfs is a single block.
head -c 4200 /dev/urandom >content/rootfs.img
# Blocks that don't shrink are stored as they are, so these make sure that the tables and the manifest do.
for n in $(seq 10); do seq 20 >"content/notes-on-this-release-$n.txt"; done
mksquashfs content "$samples/rootfs.bin" -noappend -all-root

bundle() {
  printf '[update]\ncompatible=test-board\nversion=1.2.3\n[bundle]\nformat=%s\n[image.rootfs]\nfilename=rootfs.img\n' "$1" >content/manifest.raucm
  rauc bundle --cert=cert.pem --key=key.pem --mksquashfs-args="-comp $2" content "$1-$2.raucb"
  cp "$1-$2.raucb" "$samples/$1-$2.bin"
}
for compression in gzip xz zstd lzo; do bundle plain $compression; done
for compression in gzip lzo; do bundle verity $compression; done
