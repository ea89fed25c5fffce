package org.spikefix.network.equations;

/** {@code target = value}, or with an operator such as {@code +}, {@code target += value}. */
public record Statement(Expression.Name target, String operator, Expression value, Expression.Span span) {}
