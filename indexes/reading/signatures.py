"""Tells web pages, XML, mail, PDF and office files, and the encodings that they declare, by their first bytes."""

import codecs
import re

MBOX_LINE = re.compile(r"From \S+ .{0,80}\d:\d\d")
_FIRST_MEMBERS = (b"[Content_Types].xml", b"_rels/", b"docProps/", b"word/", b"xl/", b"ppt/", b"mimetype")
_OFFICE = {"docx", "docm", "dotx", "xlsx", "xlsm", "xlsb", "pptx", "ppsx", "odt", "ods", "odp"}
_SUFFIXES = {"html": "html", "htm": "html", "xhtml": "html", "xml": "xml", "rss": "xml", "atom": "xml"}
_SUFFIXES |= {"eml": "mail", "mbox": "mail", "mht": "mail", "mhtml": "mail"}
_PROLOG = r"(?is)\s*(?:<\?.{0,500}?\?>\s*|<!--.{0,2000}?-->\s*){0,5}+"
_TREC = r"(?is)(?:<[^<>]{0,500}>\s*){0,5}?<(?:reuters[\s>]|doc[\s>].{0,2000}?<docno>)"
_HEADER_BLOCK = r"(?:[!-9;-~]+:.*\n(?:[ \t].*\n)*+)++"
_DECLARED = rb"(?i)<\?xml[^<>]{0,200}encoding\s*=\s*[\"']([\w.-]+)|<meta[^<>]{0,200}charset\s*=\s*[\"']?([\w.-]+)"


def binary_format(suffix: str, head: bytes) -> str | None:
    """An office file is a zip, so its first member or its name must tell it from an archive."""
    if head.lstrip(b"\xef\xbb\xbf\0\r\n\t ").startswith(b"%PDF-") or (suffix == "pdf" and b"%PDF-" in head[:1024]):
        return "pdf"
    if not head:  # a failed export is to be reported, not read as an empty text
        return "pdf" if suffix == "pdf" else "office" if suffix in _OFFICE else None
    zipped = head.startswith(b"PK\x03\x04") and (suffix in _OFFICE or head[30:].startswith(_FIRST_MEMBERS))
    return "office" if zipped or head.startswith(b"\xd0\xcf\x11\xe0") else None


def marked_format(suffix: str, head: bytes) -> str | None:
    """The format of a text file that declares its own encoding, and so must be told before it is decoded."""
    text = head.replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe").decode("latin-1").lstrip()
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    if text.startswith("{\\rtf"):
        return "rtf"
    if text.startswith("<"):
        if re.match(_PROLOG + r"<(?:!doctype\s+)?html[\s>]", text):
            return "html"
        # Collections in SGML are often called XML, though they have no root and are not well formed.
        rootless = re.match(_PROLOG + r"<doc[\s>].*?</doc>\s*<doc[\s>]", text)
        if rootless or re.match(_TREC, text):
            return None
        if text.startswith("<?xml") and suffix not in _SUFFIXES:
            return "xml"
    elif suffix not in _SUFFIXES and (headers := re.match(_HEADER_BLOCK, text)):
        names = set(re.findall(r"(?m)^[\w-]+(?=:)", headers[0].lower()))
        if "from" in names and names & {"message-id", "received", "mime-version", "return-path"}:
            return "mail"
    return "mail" if MBOX_LINE.match(text) and re.search(r"\nFrom: ", text) else _SUFFIXES.get(suffix)


def real_encoding(data: bytes, declared: str | None) -> str | None:
    """What was declared, or None where the bytes know better: editors convert a file and leave its declaration."""
    try:
        name = codecs.lookup(declared or "utf-8").name
        b"a".decode(name, "ignore")  # Python also has codecs that are not for text
    except (LookupError, ValueError):
        return None
    if name.startswith(("utf-16", "utf-32")):
        return name if b"\0" in data else None
    if name in ("utf-8", "ascii") or b"\0" in data[:4] or data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return None
    western = name in ("iso8859-1", "cp1252")  # browsers read the first as the second
    try:
        codecs.getincrementaldecoder("utf-8")().decode(data)
    except UnicodeError:
        return "cp1252" if western else name
    return name if data.isascii() and not western else None


def declared_encoding(head: bytes) -> str | None:
    found = re.search(_DECLARED, head)
    name = real_encoding(head, (found[1] or found[2]).decode()) if found else None
    return None if name and name.startswith("utf") else name
