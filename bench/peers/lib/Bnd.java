import aQute.bnd.osgi.Processor;
import aQute.bnd.osgi.repository.*;
import aQute.bnd.osgi.resource.ResourceUtils;
import biz.aQute.resolve.*;
import java.io.*;
import java.nio.file.*;
import java.util.*;
import org.osgi.resource.Resource;
import org.osgi.service.resolver.ResolutionException;

/** Runs bnd's indexer, or its resolver on the indexes it is given and no others. */
public final class Bnd {
    private static final String INDEX_USAGE = "usage: bnd-index --out FILE BUNDLE_OR_FOLDER...";
    private static final String RESOLVE_USAGE = "usage: bnd-resolve (--index FILE)... [--ee NAME] [--framework ID] [--each] (--install ID[/VERSION])...";

    /** Arguments: "index" or "resolve", then the script's own. */
    public static void main(String[] arguments) {
        Deque<String> args = new ArrayDeque<>(List.of(arguments));
        String command = args.poll();
        int code = 2;
        try {
            if (args.contains("--help")) {
                System.out.println(command.equals("index") ? INDEX_USAGE : RESOLVE_USAGE);
                System.exit(0);
            }
            List<Map<String, Object>> answers = command.equals("index") ? List.of(index(args)) : resolve(args);
            for (Map<String, Object> answer : answers) System.out.println(Json.write(answer));
            code = answers.stream().allMatch(answer -> answer.get("status").equals("ok")) ? 0 : 1;
        } catch (IllegalArgumentException e) {
            System.err.println("bnd-" + command + ": " + e.getMessage());
        } catch (IOException e) {
            System.err.println("bnd-" + command + ": " + e);
        } catch (Throwable e) {
            e.printStackTrace();
        }
        System.exit(code);
    }

    private static Map<String, Object> index(Deque<String> args) throws IOException {
        if (args.size() < 3 || !args.poll().equals("--out")) throw new IllegalArgumentException(INDEX_USAGE);
        File out = absolute(args.poll());
        Set<File> jars = new TreeSet<>();
        for (String arg : args) {
            File source = absolute(arg);
            if (!source.exists()) throw new IllegalArgumentException("no such file or folder: " + source);
            jars.addAll(source.isDirectory() ? List.of(source.listFiles((folder, name) -> name.endsWith(".jar"))) : List.of(source));
        }
        long start = System.nanoTime();
        Files.createDirectories(out.getParentFile().toPath());
        Processor reporter = new Processor();
        new SimpleIndexer().files(jars).base(out.getParentFile().toURI()).name("published").reporter(reporter).index(out);
        return Json.object("status", reporter.isOk() ? "ok" : "error", "resources", read(out).size(), "problems", reporter.getErrors(),
            "ms", Json.object("index", (System.nanoTime() - start) / 1_000_000));
    }

    private static List<Map<String, Object>> resolve(Deque<String> args) throws Exception {
        boolean each = args.remove("--each");
        Processor run = new Processor();
        run.setProperty("-runee", "JavaSE-11");
        List<String> roots = new ArrayList<>();
        List<Resource> resources = new ArrayList<>();
        while (!args.isEmpty()) {
            String option = args.poll(), value = args.poll();
            switch (value == null ? "" : option) {
                case "--index" -> resources.addAll(read(absolute(value)));
                case "--ee" -> run.setProperty("-runee", value);
                case "--framework" -> run.setProperty("-runfw", value);
                case "--install" -> roots.add("osgi.identity;filter:='(&(osgi.identity=" + value.replace("/", ")(version=") + "))'");
                default -> throw new IllegalArgumentException("bad option " + option + "\n" + RESOLVE_USAGE);
            }
        }
        if (roots.isEmpty()) throw new IllegalArgumentException("give something to --install\n" + RESOLVE_USAGE);
        if (aQute.bnd.build.model.EE.parse(run.getProperty("-runee")) == null)
            throw new IllegalArgumentException("bnd does not know " + run.getProperty("-runee"));
        run.addBasicPlugin(new ResourcesRepository(resources));
        List<Map<String, Object>> answers = new ArrayList<>();
        for (String request : each ? roots : List.of(String.join(",", roots))) answers.add(resolve(run, request));
        return answers;
    }

    private static Map<String, Object> resolve(Processor run, String request) throws Exception {
        run.setProperty("-runrequires", request);
        long start = System.nanoTime();
        Set<String> chosen = new TreeSet<>();
        List<String> explanation = List.of();
        try (ResolverLogger log = new ResolverLogger()) {
            for (Resource resource : new ResolveProcess().resolveRequired(run, null, run, new BndResolver(log), List.of(), log).keySet()) {
                ResourceUtils.IdentityCapability identity = ResourceUtils.getIdentityCapability(resource);
                chosen.add(identity.osgi_identity() + "/" + identity.version());
            }
        } catch (ResolutionException e) {
            explanation = ResolveProcess.format(e, false).lines().map(String::strip).filter(line -> !line.isEmpty()).toList();
        }
        return Json.object("status", explanation.isEmpty() ? "ok" : "unsatisfiable", "add", chosen, "explanation", explanation,
            "ms", Json.object("resolve", (System.nanoTime() - start) / 1_000_000));
    }

    /** bnd's parser would fetch what a referral names, so an index with one is refused. */
    private static List<Resource> read(File index) throws IOException {
        try {
            var parser = javax.xml.parsers.DocumentBuilderFactory.newDefaultNSInstance().newDocumentBuilder();
            if (parser.parse(index).getElementsByTagNameNS("*", "referral").getLength() == 0) return XMLResourceParser.getResources(index);
        } catch (IOException e) {
            throw e;
        } catch (Exception e) {
            throw new IllegalArgumentException(index + ": " + e.getMessage());
        }
        throw new IllegalArgumentException(index + " refers to other indexes");
    }

    private static File absolute(String path) {
        return Path.of(path).toAbsolutePath().normalize().toFile();
    }
}
