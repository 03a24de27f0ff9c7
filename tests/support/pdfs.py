"""PDFs as Poppler and pypdf, which share no code with our renderer or signer, read them."""

import json
import subprocess
import tempfile
from io import BytesIO

from pypdf import PdfReader


def _poppler(tool, content, *after):
    with tempfile.NamedTemporaryFile(suffix=".pdf") as file:
        file.write(content)
        file.flush()
        return subprocess.run([*tool, file.name, *after], capture_output=True, text=True, check=False).stdout


def pages(content):
    return [" ".join(page.split()) for page in _poppler(["pdftotext", "-layout"], content, "-").split("\f")[:-1]]


def text(content):
    return " ".join(pages(content))


def signature(content):
    return _poppler(["pdfsig", "-nocert"], content)


def fonts(content):
    return _poppler(["pdffonts"], content).splitlines()[2:]


def reader(content):
    return PdfReader(BytesIO(content))


def attachments(content):
    return {name: json.loads(files[0]) for name, files in reader(content).attachments.items()}
