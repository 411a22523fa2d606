import java.io.FileInputStream;
import org.verapdf.gf.foundry.VeraGreenfieldFoundryProvider;
import org.verapdf.pdfa.Foundries;
import org.verapdf.pdfa.flavours.PDFAFlavour;

/** Prints veraPDF's PDF/A-3b verdict on each file, with the clauses that it breaks. */
public class JudgePdfA {
    public static void main(String[] paths) throws Exception {
        VeraGreenfieldFoundryProvider.initialise();
        var foundry = Foundries.defaultInstance();
        for (String path : paths) {
            try (var parser = foundry.createParser(new FileInputStream(path), PDFAFlavour.PDFA_3_B)) {
                var result = foundry.createValidator(PDFAFlavour.PDFA_3_B, false).validate(parser);
                var verdict = new StringBuilder(result.isCompliant() ? "valid" : "invalid");
                result.getFailedChecks().keySet().stream()
                    .map(rule -> rule.getClause())
                    .distinct()
                    .sorted()
                    .forEach(clause -> verdict.append(" ").append(clause));
                System.out.println(verdict);
            }
        }
    }
}
