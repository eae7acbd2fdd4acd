import { setImmediate } from "node:timers/promises";
import PDFDocument from "pdfkit";
import { dependencyPath } from "@/server/platform/package-files";

export interface PdfColumn<Row> {
  title: string;
  /** The width in points. The widths of a table's columns must add up to 499. */
  width: number;
  align?: "right";
  text(row: Row): string;
  /** Returns a second line for the cell, which is printed in a lighter colour. */
  detail?(row: Row): string;
}

interface TextStyle {
  size: number;
  color?: string;
  bold?: boolean;
}

const MARGIN = 48;
const WIDTH = 499;
const GAP = 8;
const [INK, MUTED, RULE, WARNING] = ["#1b1f2a", "#5b6373", "#dfe2e8", "#8a4b08"];

const fontFile = (face: string): string => dependencyPath(`dejavu-fonts-ttf/ttf/${face}.ttf`);

/** Writes a plain A4 document of headings, labelled values and tables, in an embedded Unicode font. */
export class PdfWriter {
  /** PDFKit caches a font under the name that first loaded it, and parses it again for any other name. So each has one. */
  private readonly fonts = {
    regular: fontFile("DejaVuSansCondensed"),
    bold: fontFile("DejaVuSansCondensed-Bold"),
  };
  private readonly doc: PDFKit.PDFDocument;
  private readonly footer: string;

  constructor({ title, footer, date }: { title: string; footer: string; date: Date }) {
    this.doc = new PDFDocument({
      size: "A4",
      margin: MARGIN,
      font: this.fonts.regular,
      bufferPages: true,
      lang: "en",
      info: { Title: title, CreationDate: date },
    });
    this.footer = footer;
  }

  heading(text: string): void {
    this.block(text, { size: 18, bold: true }, 12);
  }

  subheading(text: string): void {
    this.doc.y += 20;
    this.makeRoom(70);
    this.block(text, { size: 12, bold: true }, 0);
  }

  paragraph(text: string): void {
    this.block(text, { size: 9, color: MUTED }, 4);
  }

  notice(text: string): void {
    this.block(text, { size: 9, color: WARNING }, 4);
  }

  facts(facts: Record<string, string>): void {
    for (const [label, value] of Object.entries(facts)) {
      const top = this.doc.y;
      this.styled({ size: 10, color: MUTED }).text(label, MARGIN, top);
      this.styled({ size: 10 }).text(value, MARGIN + 70, top, { width: WIDTH - 70 }).y += 3;
    }
    this.doc.y += 8;
  }

  total(label: string, amount: string): void {
    this.makeRoom(50);
    const top = this.doc.y + 4;
    this.styled({ size: 12, bold: true })
      .text(label, MARGIN, top)
      .text(amount, MARGIN, top, { width: WIDTH, align: "right" }).y += 8;
  }

  /** Writes a table, repeating its header on every page. */
  async table<Row>(
    rows: readonly Row[],
    columns: readonly PdfColumn<Row>[],
    { small = false } = {},
  ): Promise<void> {
    const size = small ? 8 : 10;
    const header = () =>
      this.row(
        columns,
        columns.map(({ title }) => [title, ""]),
        { size: 8, color: MUTED },
      );
    this.doc.y += 10;
    header();
    for (const row of rows) {
      const cells = columns.map((column): [string, string] => [column.text(row), column.detail?.(row) ?? ""]);
      if (this.makeRoom(this.rowHeight(columns, cells, size))) {
        header();
        // Yield to the event loop, so that a long table does not block the web server.
        await setImmediate();
      }
      this.row(columns, cells, { size });
    }
  }

  finish(): AsyncIterable<Buffer> {
    const { count } = this.doc.bufferedPageRange();
    for (let index = 0; index < count; index++) {
      this.doc.switchToPage(index);
      const { page } = this.doc;
      // Text below the margin would otherwise start a new page.
      page.margins.bottom = 0;
      this.styled({ size: 8, color: MUTED })
        .text(this.footer, MARGIN, page.height - 32)
        .text(`Page ${index + 1} of ${count}`, MARGIN, page.height - 32, { width: WIDTH, align: "right" });
    }
    this.doc.end();
    return this.doc as AsyncIterable<Buffer>;
  }

  private styled({ size, color = INK, bold }: TextStyle): PDFKit.PDFDocument {
    return this.doc
      .font(bold ? this.fonts.bold : this.fonts.regular)
      .fontSize(size)
      .fillColor(color);
  }

  private block(text: string, style: TextStyle, spaceAfter: number): void {
    this.styled(style).text(text, MARGIN, this.doc.y, { width: WIDTH }).y += spaceAfter;
  }

  /** Starts a new page if `height` does not fit on the current page. Returns whether it did. */
  private makeRoom(height: number): boolean {
    const isFull = this.doc.y + height > this.doc.page.height - MARGIN;
    if (isFull) this.doc.addPage();
    return isFull;
  }

  private rowHeight(columns: readonly PdfColumn<never>[], cells: [string, string][], size: number): number {
    const doc = this.styled({ size });
    const heights = cells.map((lines, index) =>
      doc.heightOfString(lines.join("\n").trim(), { width: (columns[index]?.width ?? 0) - GAP }),
    );
    return Math.max(...heights) + GAP;
  }

  private row(columns: readonly PdfColumn<never>[], cells: [string, string][], style: TextStyle): void {
    const top = this.doc.y;
    let [left, bottom] = [MARGIN, top];
    for (const [index, { width, align }] of columns.entries()) {
      const [text = "", detail] = cells[index] ?? [];
      const isLast = index === columns.length - 1;
      const options = { width: isLast ? width : width - GAP, align };
      this.styled(style).text(text, left, top, options);
      if (detail) this.styled({ size: style.size - 1.5, color: MUTED }).text(detail, options);
      bottom = Math.max(bottom, this.doc.y);
      left += width;
    }
    this.doc
      .moveTo(MARGIN, bottom + GAP / 2)
      .lineTo(MARGIN + WIDTH, bottom + GAP / 2)
      .lineWidth(0.5)
      .stroke(RULE);
    this.doc.y = bottom + GAP;
  }
}
