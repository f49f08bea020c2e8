# The agent marks a slot good itself, after the health check.
RRECOMMENDS:${PN}:remove = "${PN}-mark-good"
