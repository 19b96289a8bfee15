// Prints the hits of W-TinyLFU in Caffeine's simulator, for bench/rivals.py.
// Arguments: a file of keys, the cache's size, and whether the window adapts.
import com.github.benmanes.caffeine.cache.simulator.policy.AccessEvent;
import com.github.benmanes.caffeine.cache.simulator.policy.sketch.WindowTinyLfuPolicy;
import com.github.benmanes.caffeine.cache.simulator.policy.sketch.climbing.HillClimberWindowTinyLfuPolicy;
import com.typesafe.config.ConfigFactory;
import java.nio.file.Files;
import java.nio.file.Path;

class CaffeineHits {
  public static void main(String[] arguments) throws Exception {
    var settings = "maximum-size = " + arguments[1] + ", hill-climber-window-tiny-lfu.strategy = [simple]";
    var config =
        ConfigFactory.parseString(settings).withFallback(ConfigFactory.load().getConfig("caffeine.simulator"));
    var policies =
        Boolean.parseBoolean(arguments[2])
            ? HillClimberWindowTinyLfuPolicy.policies(config)
            : WindowTinyLfuPolicy.policies(config);
    var policy = policies.iterator().next();
    for (String key : Files.readAllLines(Path.of(arguments[0]))) {
      policy.record(AccessEvent.forKey(Long.parseLong(key)));
    }
    System.out.println(policy.stats().hitCount());
  }
}
