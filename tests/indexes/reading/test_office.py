import datetime
import sys
import zipfile

import docx
import openpyxl
import pytest
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls
from fpdf import FPDF
from PIL import Image

from pesquisa.indexes import Index, read_documents
from pesquisa.indexes.reading import binary
from pesquisa.indexes.reading.pdf import mend
from pesquisa.linguistics import PesquisaError, PesquisaWarning


def write_pdf(path, pages, title="", password=None):
    """A page that is None holds a picture."""
    file = FPDF()
    file.set_font("helvetica")
    file.set_title(title)
    if password:
        file.set_encryption(owner_password=password, user_password=password)
    for page in pages:
        file.add_page()
        file.multi_cell(0, 5, page) if page else file.image(Image.new("L", (8, 8)))
    file.output(path)
    return path


def write_workbook(path, **sheets):
    book = openpyxl.Workbook()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


def write_zip(path, members):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return path


def test_pdf(tmp_path):
    [found] = read_documents(write_pdf(tmp_path / "a", ["La nego-\nciación sigue", "Año dos"], "Informe"))
    assert (found.title, found.text, found.fields["pages"]) == ("Informe", "La negociación sigue\n\nAño dos", 2)
    [found] = read_documents(write_pdf(tmp_path / "b.pdf", ["x"], "Microsoft Word - b"))
    assert found.title == ""


def test_typeset_accents_and_ligatures():
    assert mend("ﬁn del a˜no, pa´ıs, ling¨uista, don´t") == "fin del año, país, lingüista, don´t"


def test_a_pdf_without_text_is_reported(tmp_path):
    with pytest.raises(PesquisaError, match=r"has no text.*OCR"):
        list(read_documents(write_pdf(tmp_path / "a.pdf", [None])))
    with pytest.warns(PesquisaWarning, match="1 of its 2 pages"):
        assert [d.text for d in read_documents(write_pdf(tmp_path / "b.pdf", ["x", None]))] == ["x"]
    with pytest.raises(PesquisaError, match="password"):
        list(read_documents(write_pdf(tmp_path / "c.pdf", ["x"], password="x")))


def test_a_missing_extra_is_named(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "pypdfium2", None)
    with pytest.raises(PesquisaError, match=r"pip install 'pesquisa\[pdf\]'"):
        list(read_documents(write_pdf(tmp_path / "a.pdf", ["x"])))


def test_word_keeps_tables_insertions_boxes_and_headers_in_order(tmp_path):
    file = docx.Document()
    file.core_properties.title, file.core_properties.author = "Acta", "Peña"
    file.sections[0].header.paragraphs[0].text = "Membrete"
    paragraph = file.add_paragraph("La nego")
    paragraph.add_run("ciación ").bold = True
    for element in (
        "<w:del {}><w:r><w:delText>acaba</w:delText></w:r></w:del>",
        "<w:r {}><w:pict><w:txbxContent><w:p><w:r><w:t>Recuadro</w:t></w:r></w:p></w:txbxContent></w:pict></w:r>",
        "<w:ins {}><w:r><w:t>sigue</w:t></w:r></w:ins>",
    ):
        paragraph._p.append(parse_xml(element.format(nsdecls("w"))))
    file.add_table(1, 1).cell(0, 0).text = "Celda"
    file.add_paragraph("Fin\tdel acta")
    file.save(tmp_path / "renamed.doc")
    [found] = read_documents(tmp_path / "renamed.doc")
    assert found.text.split("\n\n") == ["La negociación sigue", "Celda", "Fin del acta", "Recuadro", "Membrete"]
    assert (found.title, found.fields["author"]) == ("Acta", "Peña")


def test_slides_come_in_the_order_shown(tmp_path):
    from pptx import Presentation

    file = Presentation()
    for title in "Segunda", "Primera":
        slide = file.slides.add_slide(file.slide_layouts[0])
        slide.shapes.title.text = title
    slide.notes_slide.notes_text_frame.text = "Nota"
    file.slides._sldIdLst.append(file.slides._sldIdLst[0])
    file.save(tmp_path / "a.pptx")
    assert [d.text.split() for d in read_documents(tmp_path / "a.pptx")] == [["Primera", "Nota", "Segunda"]]


def test_open_document_and_rtf(tmp_path):
    note = "<note><note-citation>1</note-citation><note-body><p>Nota</p></note-body></note>"
    body = f'<d xmlns="urn:x"><body><h>Año</h><p>Un<s/><span>gran</span>{note} día</p></body></d>'
    members = {"mimetype": "application/vnd.oasis.opendocument.text", "META-INF/manifest.xml": "", "content.xml": body}
    assert [d.text for d in read_documents(write_zip(tmp_path / "a.odt", members))] == ["Año\n\nUn gran día\n\nNota"]
    (tmp_path / "a.doc").write_text(r"{\rtf1\ansi{\fonttbl{\f0 Arial;}}A\'f1o\par Un {\b gran} d\u237?a}")
    assert [d.text for d in read_documents(tmp_path / "a.doc")] == ["Año\n\nUn gran día"]


def test_a_sheet_reads_as_its_csv(tmp_path):
    rows = [["Noticias"], [], ["ID", "Texto", "fecha", "precio"], [1, "año", datetime.date(2024, 2, 1), 0.1 + 0.2]]
    rows += [[], ["007", " dos\nlíneas "]]
    (tmp_path / "a.csv").write_text('ID,Texto,fecha,precio\n1,año,2024-02-01,0.3\n007,"dos\nlíneas"\n', "utf-8")
    assert list(read_documents(write_workbook(tmp_path / "a.xlsx", s=rows))) == list(read_documents(tmp_path / "a.csv"))


def test_what_a_workbook_leaves_out_is_said(tmp_path):
    table = [["id", "text"], [1, "x"]]
    with pytest.warns(PesquisaWarning, match="'notes' was left out"):
        assert len(list(read_documents(write_workbook(tmp_path / "a.xlsx", notes=[["x"]], s=table)))) == 1
    with pytest.warns(PesquisaWarning, match="as one document"):
        assert [d.text for d in read_documents(write_workbook(tmp_path / "b.xlsx", s=[["a", 2]]))] == ["a\t2"]
    with pytest.warns(PesquisaWarning, match="formulas without results"):
        list(read_documents(write_workbook(tmp_path / "c.xlsx", s=[*table, [2, "=B2"]])))
    with pytest.warns(PesquisaWarning, match="row of totals"):
        assert len(list(read_documents(write_workbook(tmp_path / "e.xlsx", s=[*table, ["Total", None, 3]])))) == 1
    with pytest.raises(PesquisaError, match=r"d\.xlsx\[s\]:4: '' cannot be an id"):
        list(read_documents(write_workbook(tmp_path / "d.xlsx", s=[[], *table, [None, "y"]])))


def test_limits(tmp_path, monkeypatch):
    book = openpyxl.Workbook()
    book.active["A1"] = book.active["XFD1048576"] = "x"
    book.save(tmp_path / "a.xlsx")
    with pytest.raises(PesquisaError, match="1,048,576 rows and 16,384 columns"):
        list(read_documents(tmp_path / "a.xlsx"))
    monkeypatch.setattr(binary, "LARGEST_FILE", 1 << 20)
    with pytest.raises(PesquisaError, match="over 1 MB"):
        list(read_documents(write_zip(tmp_path / "a.docx", {"word/document.xml": " " * (2 << 20)})))


def test_a_mixed_folder_indexes_what_it_can_and_says_what_it_cannot(tmp_path):
    (folder := tmp_path / "files").mkdir()
    good = write_pdf(folder / "a.pdf", ["uno"]).read_bytes()
    sheet = write_workbook(tmp_path / "b.xlsx", s=[["id", "text"], ["b", "dos"]]).read_bytes()
    write_zip(folder / "b.zip", {"b.xlsx": sheet})
    bad = {"cut.pdf": good[:200], "cut.xlsx": sheet[:900], "old.doc": b"\xd0\xcf\x11\xe0\0\0", "open.xml": b"<a>"}
    bad["void.docx"] = b""
    for name, content in bad.items():
        (folder / name).write_bytes(content)
    index = Index(tmp_path / "index", profile="light")
    with pytest.warns(PesquisaWarning) as said:
        index.add_files(folder, lang="es")
    assert [document.text for document in index] == ["uno", "dos"]
    assert all(name in str(warning.message) for name, warning in zip(bad, said, strict=True))
