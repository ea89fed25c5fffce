package org.spikefix.report;

/** Keeps text as text in HTML and SVG. */
final class Markup {
    private Markup() {}

    static String escape(String text) {
        return text.replace("&", "&amp;")
                .replace("<", "&lt;")
                .replace(">", "&gt;")
                .replace("\"", "&quot;")
                .replaceAll("\\p{Cntrl}", " ");
    }

    static String tag(String name, String text) {
        return "<" + name + ">" + escape(text) + "</" + name + ">";
    }
}
