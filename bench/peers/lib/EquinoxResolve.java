import java.io.*;
import java.nio.charset.StandardCharsets;
import java.util.*;
import org.eclipse.osgi.container.Module;
import org.eclipse.osgi.launch.Equinox;
import org.osgi.framework.*;
import org.osgi.framework.wiring.FrameworkWiring;

/** Resolves each set of bundles on standard input in a framework of its own, all within one JVM. */
public final class EquinoxResolve {
    /** The argument is a folder for the frameworks' storage. */
    @SuppressWarnings("unchecked")
    public static void main(String[] args) throws Exception {
        PrintStream stdout = System.out;
        System.setOut(System.err);
        for (Object set : Json.readAll(new String(System.in.readAllBytes(), StandardCharsets.UTF_8)))
            stdout.println(Json.write(resolve((Map<String, Object>) set, args[0])));
        Runtime.getRuntime().halt(0);
    }

    @SuppressWarnings("unchecked")
    private static Map<String, Object> resolve(Map<String, Object> set, String storage) throws Exception {
        Map<String, String> settings = new HashMap<>((Map<String, String>) set.getOrDefault("settings", Map.of()));
        settings.put(Constants.FRAMEWORK_STORAGE, storage);
        settings.put(Constants.FRAMEWORK_STORAGE_CLEAN, Constants.FRAMEWORK_STORAGE_CLEAN_ONFIRSTINIT);
        settings.put("equinox.resolver.thread.count", "1");
        Equinox framework = new Equinox(settings);
        framework.init();
        List<Bundle> bundles = new ArrayList<>();
        for (String path : (List<String>) set.get("bundles")) {
            try {
                bundles.add(framework.getBundleContext().installBundle("reference:file:" + path));
            } catch (BundleException | RuntimeException refused) {
                bundles.add(null);
            }
        }
        framework.adapt(FrameworkWiring.class).resolveBundles(null);
        // Equinox can give up on a whole batch for one bundle's sake. In a launch, the rest resolve when first used.
        for (Bundle bundle : bundles) {
            if (bundle == null || bundle.getState() != Bundle.INSTALLED) continue;
            Module module = bundle.adapt(Module.class);
            module.getContainer().resolve(List.of(module), true);
        }
        List<String> states = new ArrayList<>();
        for (Bundle bundle : bundles)
            states.add(bundle == null ? "refused" : bundle.getState() == Bundle.INSTALLED ? "unresolved" : "resolved");
        Object version = framework.getVersion().toString();
        framework.stop();
        framework.waitForStop(0);
        return Json.object("states", states, "framework", version, "java", Runtime.version().feature());
    }
}
