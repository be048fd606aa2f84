"""Keeps LSL on loopback, in a session that no other run shares."""

import os
import uuid

# Spelled out here, since the product's copy cannot be imported without loading liblsl.
CONFIGURATION = """\
[ports]
IPv6 = disable
[multicast]
ResolveScope = machine
MachineAddresses = {127.0.0.1}
ListenAddress = 127.0.0.1
Interfaces = {127.0.0.1}
[lab]
KnownPeers = {127.0.0.1}
SessionID = %s
[log]
level = -3
"""


def confine_lsl(folder):
    path = folder / "lsl_api.cfg"
    path.write_text(CONFIGURATION % uuid.uuid4().hex)
    os.environ["LSLAPICFG"] = str(path)
