import { autocompletion, type CompletionContext, type CompletionResult } from "@codemirror/autocomplete";
import { defaultKeymap, history, historyKeymap, isolateHistory } from "@codemirror/commands";
import { yaml } from "@codemirror/lang-yaml";
import { bracketMatching, HighlightStyle, syntaxHighlighting } from "@codemirror/language";
import { type Diagnostic, nextDiagnostic, setDiagnostics } from "@codemirror/lint";
import { EditorState, type Extension, type Text } from "@codemirror/state";
import { EditorView, keymap, lineNumbers, type ViewUpdate } from "@codemirror/view";
import { tags } from "@lezer/highlight";
import { CaseError, type CaseIssue, caseJsonSchema } from "dualpore";
import { byId, element } from "../dom.ts";
import type { MeshNames } from "../worker/protocol.ts";
import { type Schema, suggestions } from "./completion.ts";

const MOST_LISTED = 50;

const COLOURS = HighlightStyle.define([
  { tag: tags.propertyName, color: "#0b5e94" },
  { tag: tags.comment, color: "#697280", fontStyle: "italic" },
  { tag: tags.string, color: "#8a4b00" },
  { tag: tags.punctuation, color: "#697280" },
]);

let schema: Schema | undefined;

function complete({ state, pos, explicit }: CompletionContext, names?: MeshNames): CompletionResult | null {
  const before = state.sliceDoc(0, pos);
  const word = /\w*$/.exec(before.slice(-100))?.[0] ?? "";
  if (word === "" && !explicit) return null;
  schema ??= caseJsonSchema() as Schema;
  const after = state.sliceDoc(pos, state.doc.lineAt(pos).to);
  const options = suggestions(schema, before, after, names);
  // In the middle of a key, the choice takes the place of all of it.
  const to = pos + (/^\w+(?= *:)/.exec(after)?.[0].length ?? 0);
  return to > pos
    ? { from: pos - word.length, to, options: options.filter(({ label }) => label.startsWith(word)), filter: false }
    : { from: pos - word.length, options, validFor: /^\w*$/ };
}

/** An issue gives only where its key or value starts, so the mark runs to what ends one. */
function diagnosticOf(text: Text, { line, column = 1, path, message }: CaseIssue): Diagnostic {
  const section = (): number => [...text.iterLines()].findIndex((each) => each.startsWith(`${path[0]}:`)) + 1 || 1;
  const row = text.line(Math.min(line ?? section(), text.lines));
  const from = Math.min(row.from + column - 1, row.to);
  const rest = text.sliceString(from, row.to);
  const length = (/^[[{"']/.test(rest) ? rest : rest.split(/:(?: |$)|[,}\]]| #/)[0]).trimEnd().length;
  return { from, to: from + length, severity: "error", message: new CaseError([{ path, message }]).message };
}

/** The case's text, with its mistakes marked in place and listed below it. */
export class Editor {
  /** Those of the last mesh that could be made. */
  names: MeshNames | undefined;
  private readonly extensions: Extension;
  private readonly view: EditorView;

  constructor(onEdit: () => void) {
    this.extensions = [
      lineNumbers(),
      history(),
      yaml(),
      bracketMatching(),
      syntaxHighlighting(COLOURS),
      autocompletion({ override: [(context) => complete(context, this.names)], icons: false }),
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
    this.view.scrollDOM.scrollTop = 0;
    this.names = undefined;
    this.mark([]);
  }

  /** An edit that can be undone. It spans only what differs, so that the cursor stays where it is. */
  change(text: string, scrolls = false): void {
    const old = this.text;
    const most = Math.min(old.length, text.length);
    let [from, tail] = [0, 0];
    while (from < most && old[from] === text[from]) from++;
    while (from + tail < most && old.at(-1 - tail) === text.at(-1 - tail)) tail++;
    this.view.dispatch({
      changes: { from, to: old.length - tail, insert: text.slice(from, text.length - tail) },
      annotations: isolateHistory.of("full"),
      effects: scrolls ? EditorView.scrollIntoView(text.length - tail, { yMargin: 40 }) : [],
    });
  }

  mark(issues: readonly CaseIssue[]): void {
    const { state } = this.view;
    const diagnostics = issues.map((issue: CaseIssue): Diagnostic => diagnosticOf(state.doc, issue));
    this.view.dispatch(setDiagnostics(state, diagnostics));
    const listed = diagnostics.slice(0, MOST_LISTED);
    const list = byId("problems");
    const height = list.offsetHeight;
    list.replaceChildren(...listed.map((diagnostic: Diagnostic): Node => this.entry(diagnostic)));
    if (diagnostics.length > MOST_LISTED)
      list.append(element("li", "strip", `And ${diagnostics.length - MOST_LISTED} more.`));
    // The list takes its room from the text, perhaps from the very line that is being typed.
    if (list.offsetHeight > height && this.view.hasFocus)
      this.view.dispatch({ effects: EditorView.scrollIntoView(state.selection.main.head, { yMargin: 20 }) });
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
