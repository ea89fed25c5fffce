package org.spikefix.engine;

import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.spikefix.io.BadInputException;
import org.spikefix.network.VariableKey;

/** A backend's variables, by owner and name. */
public final class Variables {
    private final Map<Key, Supplier<Variable>> all = new LinkedHashMap<>();
    private final List<Key> evolving = new ArrayList<>();

    /** A population or projection, and one of its variables. */
    public record Key(String owner, VariableKey name) {
        @Override
        public String toString() {
            return owner + "." + name;
        }
    }

    /** Adds state that the engine itself moves. */
    public void addState(String owner, VariableKey name, Variable variable) {
        evolving.add(new Key(owner, name));
        addInput(owner, name, () -> variable);
    }

    /** Adds a variable that is state, or else only there to be read and written. */
    public void add(String owner, VariableKey name, Variable variable, boolean state) {
        if (state) {
            addState(owner, name, variable);
        } else {
            addInput(owner, name, () -> variable);
        }
    }

    /** Adds something that only a protocol writes. Asking for it may turn on the work of reading it. */
    public void addInput(String owner, VariableKey name, Supplier<Variable> opener) {
        all.put(new Key(owner, name), opener);
    }

    public Variable get(Key key) {
        Supplier<Variable> opener = all.get(key);
        if (opener == null) {
            String others = all.keySet().stream()
                    .filter(other -> other.owner().equals(key.owner()))
                    .map(other -> other.name().name())
                    .collect(Collectors.joining(", "));
            throw new BadInputException("'" + key.owner() + "' has no variable '" + key.name() + "'"
                    + (others.isEmpty() ? "" : "; use one of: " + others));
        }
        return opener.get();
    }

    public Set<Key> keys() {
        return Collections.unmodifiableSet(all.keySet());
    }

    /** The keys of the state that the engine itself moves. */
    public List<Key> evolving() {
        return Collections.unmodifiableList(evolving);
    }
}
