"""This computer's addresses in the clinic's network, and a certificate of its own for them."""

from collections.abc import Sequence
from contextlib import suppress
from datetime import datetime, timedelta, timezone
from ipaddress import ip_address
from pathlib import Path

import ifaddr
from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec

from kinectgait.clinic.records.database import create_private
from kinectgait.core.files import whole

FILE_NAME = "certificate.pem"  # with its private key
VALID = timedelta(days=800)  # Apple's devices refuse one that lasts over 825 days
RENEWED_BEFORE = timedelta(days=30)


def lan_addresses() -> list[str]:
    """Those of a home or clinic router first, since the others are more often a VPN's or a container's."""
    found = [
        ip_address(one.ip) for card in ifaddr.get_adapters() for one in card.ips if isinstance(one.ip, str)
    ]
    usable = [str(address) for address in found if not (address.is_loopback or address.is_link_local)]
    return sorted(
        usable, key=lambda address: (not address.startswith("192.168."), not address.startswith("10."))
    )


def certificate(folder: Path, addresses: Sequence[str]) -> Path:
    """The same one as last time while it fits, so that a tablet need not accept a new one."""
    path = folder / FILE_NAME
    names = [
        x509.DNSName("localhost"),
        *(x509.IPAddress(ip_address(one)) for one in ("127.0.0.1", *addresses)),
    ]
    now = datetime.now(timezone.utc)
    with suppress(OSError, ValueError, x509.ExtensionNotFound):
        old = x509.load_pem_x509_certificate(path.read_bytes())
        covered = old.extensions.get_extension_for_class(x509.SubjectAlternativeName).value
        if set(names) <= set(covered) and old.not_valid_after_utc > now + RENEWED_BEFORE:
            return path
    key = ec.generate_private_key(ec.SECP256R1())
    name = x509.Name([x509.NameAttribute(x509.NameOID.COMMON_NAME, "kinectgait")])
    made = (
        x509.CertificateBuilder(name, name, key.public_key(), x509.random_serial_number())
        .not_valid_before(now - timedelta(days=1))
        .not_valid_after(now + VALID)
        .add_extension(x509.SubjectAlternativeName(names), critical=False)
        .add_extension(x509.ExtendedKeyUsage([x509.ExtendedKeyUsageOID.SERVER_AUTH]), critical=False)
        .sign(key, hashes.SHA256())
    )
    pem = serialization.Encoding.PEM
    secret = key.private_bytes(pem, serialization.PrivateFormat.PKCS8, serialization.NoEncryption())
    with whole(path) as scratch:
        create_private(scratch)
        scratch.write_bytes(made.public_bytes(pem) + secret)
    return path


def fingerprint(path: Path) -> str:
    return x509.load_pem_x509_certificate(path.read_bytes()).fingerprint(hashes.SHA256()).hex(" ").upper()
