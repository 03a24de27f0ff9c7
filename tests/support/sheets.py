"""Sheets for tests, and LibreOffice to convert and recalculate them."""

import io
import subprocess

import xlsxwriter

#: The caliper of ASME B89.7.3.2. By hand: u² = 25/3 + 100/3 + 5.75²/6 + 0.25²/6 + 4.5² = 67.4375 µm².
CALIPER = """Source,Type,Value,Unit,Distribution,Divisor,Sensitivity,DoF
Display,B,5,µm,Rectangular,√3,1,∞
Calibration,B,0.010,mm,Rectangular,1.732,,inf
Expansion,B,5.75,µm,Triangular,sqrt(6),1,
Gradient,B,0.2,°C,Triangular,√6,1.25,1E+99
Anvils,A,4.5,µm,Normal,1,1,19
Combined standard uncertainty,,8.2,µm,,,,
Expanded uncertainty (k=2),,16.4,µm,,,,
"""
CALIPER_U = 67.4375**0.5


def xlsx(**sheets):
    """An entry is a value, or a (value, number format) pair."""
    out = io.BytesIO()
    with xlsxwriter.Workbook(out, {"in_memory": True}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for row, entries in enumerate(rows):
                for column, entry in enumerate(entries):
                    value, style = entry if isinstance(entry, tuple) else (entry, "General")
                    if value == "=1/0":
                        sheet.write_formula(row, column, value, None, "#DIV/0!")
                    else:
                        sheet.write(row, column, value, book.add_format({"num_format": style}))
    return out.getvalue()


def converted(folder, workbooks, kind):
    """By name, each workbook as LibreOffice saves it."""
    for name, content in workbooks.items():
        (folder / f"{name}.xlsx").write_bytes(content)
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", kind, "--outdir", "out"]
    subprocess.run([*command, *(f"{name}.xlsx" for name in workbooks)], cwd=folder, check=True, capture_output=True)
    return {name: (folder / "out" / f"{name}.{kind}").read_bytes() for name in workbooks}
