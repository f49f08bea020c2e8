# Pawl's system.conf, unless a layer of higher priority has its own.
FILESEXTRAPATHS:prepend := "${PAWL_DEVICE_DIR}/rauc:"
