import { autocompletion, type CompletionContext, type CompletionResult } from "@codemirror/autocomplete";
import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import { yaml } from "@codemirror/lang-yaml";
import { bracketMatching, HighlightStyle, syntaxHighlighting } from "@codemirror/language";
import { type Diagnostic, nextDiagnostic, setDiagnostics } from "@codemirror/lint";
import { EditorState, type Extension, type Text } from "@codemirror/state";
import { EditorView, keymap, lineNumbers, type ViewUpdate } from "@codemirror/view";
import { tags } from "@lezer/highlight";
import { CaseError, type CaseIssue, caseJsonSchema } from "dualpore";
import { byId, element } from "../dom.ts";
import { type Schema, suggestions } from "./completion.ts";

const MOST_LISTED = 50;

const COLOURS = HighlightStyle.define([
  { tag: tags.propertyName, color: "#0b5e94" },
  { tag: tags.comment, color: "#697280", fontStyle: "italic" },
  { tag: tags.string, color: "#8a4b00" },
  { tag: tags.punctuation, color: "#697280" },
]);

let schema: Schema | undefined;

function complete({ state, pos, explicit }: CompletionContext): CompletionResult | null {
  const before = state.sliceDoc(0, pos);
  const word = /\w*$/.exec(before.slice(-100))?.[0] ?? "";
  if (word === "" && !explicit) return null;
  schema ??= caseJsonSchema() as Schema;
  return { from: pos - word.length, options: suggestions(schema, before), validFor: /^\w*$/ };
}

/** An issue gives only where its key or value starts, so the mark runs to what ends one. */
function diagnosticOf(text: Text, { line = 1, column = 1, path, message }: CaseIssue): Diagnostic {
  const row = text.line(Math.min(line, text.lines));
  const from = Math.min(row.from + column - 1, row.to);
  const rest = text.sliceString(from, row.to);
  const length = (/^[[{"']/.test(rest) ? rest : rest.split(/:(?: |$)|[,}\]]| #/)[0]).trimEnd().length;
  return { from, to: from + length, severity: "error", message: new CaseError([{ path, message }]).message };
}

/** The case's text, with its mistakes marked in place and listed below it. */
export class Editor {
  private readonly extensions: Extension;
  private readonly view: EditorView;

  constructor(onEdit: () => void) {
    this.extensions = [
      lineNumbers(),
      history(),
      yaml(),
      bracketMatching(),
      syntaxHighlighting(COLOURS),
      autocompletion({ override: [complete], icons: false }),
      // Tab is left to move the focus, and Ctrl+Enter to solve.
      keymap.of([
        { key: "Mod-Enter", run: (): boolean => true },
        { key: "F8", run: nextDiagnostic },
      ]),
      keymap.of([...defaultKeymap, ...historyKeymap]),
      EditorView.lineWrapping,
      EditorView.contentAttributes.of({ "aria-label": "The case, in YAML" }),
      EditorView.domEventHandlers({ drop: (event: DragEvent): boolean => Boolean(event.dataTransfer?.files.length) }),
      EditorView.updateListener.of((update: ViewUpdate): void => {
        if (update.docChanged) onEdit();
      }),
    ];
    this.view = new EditorView({ parent: byId("editor") });
  }

  get text(): string {
    return this.view.state.doc.toString();
  }

  open(text: string): void {
    this.view.setState(EditorState.create({ doc: text, extensions: this.extensions }));
    this.mark([]);
  }

  /** An edit that can be undone. */
  change(text: string): void {
    this.view.dispatch({ changes: { from: 0, to: this.view.state.doc.length, insert: text } });
  }

  mark(issues: readonly CaseIssue[]): void {
    const { state } = this.view;
    const diagnostics = issues.map((issue: CaseIssue): Diagnostic => diagnosticOf(state.doc, issue));
    this.view.dispatch(setDiagnostics(state, diagnostics));
    const listed = diagnostics.slice(0, MOST_LISTED);
    byId("problems").replaceChildren(...listed.map((diagnostic: Diagnostic): Node => this.entry(diagnostic)));
  }

  private entry({ from, message }: Diagnostic): HTMLElement {
    const link = element(
      "button",
      "",
      element("b", "", `Line ${this.view.state.doc.lineAt(from).number}`),
      " ",
      message,
    );
    link.onclick = (): void => {
      this.view.dispatch({ selection: { anchor: Math.min(from, this.view.state.doc.length) }, scrollIntoView: true });
      this.view.focus();
    };
    return element("li", "", link);
  }
}
